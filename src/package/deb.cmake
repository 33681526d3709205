# Read by cpack. The program's own libraries become Depends. What it takes to build against the
# library is only recommended, and dpkg is asked which packages those are.
set(recommended g++ cmake libeigen3-dev libfmt-dev)
foreach(library IN LISTS CPACK_ADLM_LIBRARIES)
  if(IS_ABSOLUTE "${library}")
    execute_process(COMMAND dpkg-query --search "${library}" OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" owner "${owner}")
    list(APPEND recommended ${owner})
  endif()
endforeach()
list(REMOVE_DUPLICATES recommended)
list(JOIN recommended ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
