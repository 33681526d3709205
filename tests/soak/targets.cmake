# Objects, since nothing names a kind's soak.cpp and a linker would drop it from an archive.
file(GLOB soak_parts CONFIGURE_DEPENDS soak/*.cpp kinds/*/soak.cpp)
list(FILTER soak_parts EXCLUDE REGEX "(/main|_test)\\.cpp$")
add_library(adlm_soak_parts OBJECT ${soak_parts})
target_link_libraries(adlm_soak_parts PUBLIC adlm_test_support)
adlm_build_quickly(adlm_soak_parts)
target_link_libraries(adlm_tests PRIVATE adlm_soak_parts)

add_executable(adlm_soak soak/main.cpp)
target_link_libraries(adlm_soak PRIVATE adlm_soak_parts)
