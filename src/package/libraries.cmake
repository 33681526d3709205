# Works out which system libraries a user of the installed, static adlm must link. With them
# written out, that user needs none of the header-only packages, and no CMake package for CAF,
# which Debian lacks.

function(adlm_collect_libraries target)
  get_target_property(items ${target} INTERFACE_LINK_LIBRARIES)
  if(NOT items)
    return()
  endif()
  foreach(item IN LISTS items)
    string(REGEX REPLACE "^\\$<(LINK_ONLY|BUILD_INTERFACE):(.*)>$" "\\2" item "${item}")
    if(item MATCHES "^(adlm_core|Eigen3::|fmt::|Threads::)")
      continue()  # the package names these itself
    elseif(TARGET "${item}")
      get_target_property(imported ${item} IMPORTED)
      get_target_property(type ${item} TYPE)
      if(imported AND NOT type STREQUAL "INTERFACE_LIBRARY")
        get_target_property(file ${item} LOCATION)
        # The name with no version outlasts an upgrade.
        string(REGEX REPLACE "\\.so\\.[0-9.]+$" ".so" unversioned "${file}")
        if(EXISTS "${unversioned}")
          set(file "${unversioned}")
        endif()
        set_property(GLOBAL APPEND PROPERTY ADLM_SYSTEM_LIBRARIES "${file}")
      endif()
      adlm_collect_libraries(${item})
    elseif(item MATCHES "^[A-Za-z0-9_.+-]+$|^/")
      set_property(GLOBAL APPEND PROPERTY ADLM_SYSTEM_LIBRARIES "${item}")
    endif()
  endforeach()
endfunction()

# An imported target is visible only in the folder that found it, so this must be called there.
function(adlm_note_libraries target)
  if(target MATCHES "^adlm_(core|actors)$")
    cmake_language(EVAL CODE "cmake_language(DEFER CALL adlm_collect_libraries ${target})")
  endif()
endfunction()
