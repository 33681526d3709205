find_package(Threads REQUIRED)
find_package(OpenSSL REQUIRED)

# Debian's CAF has no CMake package.
find_package(CAF CONFIG QUIET COMPONENTS core io openssl)
foreach(part core io openssl)
  if(NOT TARGET CAF::${part})
    string(TOUPPER CAF_${part}_LIBRARY library)
    find_path(CAF_INCLUDE_DIR caf/actor_system.hpp REQUIRED)
    find_library(${library} caf_${part} REQUIRED)
    add_library(CAF::${part} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(CAF::${part} PROPERTIES
      IMPORTED_LOCATION ${${library}} INTERFACE_INCLUDE_DIRECTORIES ${CAF_INCLUDE_DIR})
  endif()
endforeach()

file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/adlm_actors SYMBOLIC)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(adlm_actors STATIC ${sources})
target_link_libraries(adlm_actors PUBLIC adlm_core
  PRIVATE CAF::openssl CAF::io CAF::core OpenSSL::SSL Threads::Threads)
adlm_build_quickly(adlm_actors)

add_executable(adlm main.cpp)
target_link_libraries(adlm PRIVATE adlm_actors)
set_target_properties(adlm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
