if(NOT ADLM_PYTHON OR ADLM_SANITIZE)
  return()
endif()
find_package(Python REQUIRED COMPONENTS Interpreter)
add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider
                             ${CMAKE_CURRENT_LIST_DIR})
set_tests_properties(python PROPERTIES TIMEOUT 900
  ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;ADLM_PROGRAM=$<TARGET_FILE:adlm>")
