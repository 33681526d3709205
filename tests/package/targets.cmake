# A sanitized library would need the same flags in the user's project.
if(NOT ADLM_SANITIZE)
  set(python "")
  if(ADLM_PYTHON)
    get_directory_property(python DIRECTORY ${PROJECT_SOURCE_DIR}/src/python DEFINITION Python_EXECUTABLE)
  endif()
  add_test(NAME package COMMAND ${CMAKE_CURRENT_LIST_DIR}/package ${PROJECT_BINARY_DIR}
                                ${CMAKE_COMMAND} ${CMAKE_CXX_COMPILER} ${python})
  set_tests_properties(package PROPERTIES TIMEOUT 900)
endif()
