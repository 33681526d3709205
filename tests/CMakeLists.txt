find_package(doctest REQUIRED)
find_package(nlohmann_json REQUIRED)

# Every *_test.cpp is in one program, and each folder of them is one CTest entry.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_executable(adlm_tests ${suites} ${support})
target_include_directories(adlm_tests PRIVATE .)
target_compile_definitions(adlm_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# Optimizing the assertions would cost more time than it saves.
set_source_files_properties(${suites} support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(support/files.cpp PROPERTIES COMPILE_DEFINITIONS
  "ADLM_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";ADLM_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
target_link_libraries(adlm_tests PRIVATE adlm_core doctest::doctest nlohmann_json::nlohmann_json)

list(TRANSFORM suites REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  add_test(NAME ${folder} COMMAND adlm_tests --source-file=*tests/${folder}/*)
  set_tests_properties(${folder} PROPERTIES TIMEOUT 900)
endforeach()
