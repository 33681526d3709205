# The example is built here too, for its tests and the linter. tests/package builds it as users do.
set(example ${PROJECT_SOURCE_DIR}/docs/examples/ldpc)
file(GLOB sources CONFIGURE_DEPENDS ${example}/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(adlm_ldpc_kind STATIC ${sources})
target_include_directories(adlm_ldpc_kind INTERFACE ${PROJECT_SOURCE_DIR}/docs/examples)
target_link_libraries(adlm_ldpc_kind PUBLIC adlm_actors)
adlm_build_quickly(adlm_ldpc_kind)

add_executable(adlm_ldpc ${example}/main.cpp)
target_link_libraries(adlm_ldpc PRIVATE adlm_ldpc_kind)

target_link_libraries(adlm_tests PRIVATE adlm_ldpc_kind)
target_sources(adlm_fuzzers PRIVATE ${CMAKE_CURRENT_LIST_DIR}/alist_fuzz.cpp)

add_test(NAME examples/ldpc/linprog
         COMMAND ${CMAKE_CURRENT_LIST_DIR}/against_linprog.py $<TARGET_FILE:adlm_ldpc>)
set_tests_properties(examples/ldpc/linprog PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77)
