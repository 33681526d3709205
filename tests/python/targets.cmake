if(NOT ADLM_PYTHON)
  return()
endif()
find_package(Python REQUIRED COMPONENTS Interpreter)
add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider
                             ${CMAKE_CURRENT_LIST_DIR})
set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python ADLM_PROGRAM=$<TARGET_FILE:adlm>)
if(ADLM_SANITIZE)
  # Python is not sanitized, so the runtimes must come first. It frees little when it ends.
  foreach(library asan stdc++)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${library}.so
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preloaded "${path} ")
  endforeach()
  list(APPEND environment "LD_PRELOAD=${preloaded}" ASAN_OPTIONS=detect_leaks=0)
endif()
set_tests_properties(python PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
