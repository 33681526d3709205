cmake_minimum_required(VERSION 3.22)
project(adlm VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A simulator of distributed optimization on unreliable networks")

option(ADLM_TESTS "Build the tests" ON)
option(ADLM_WERROR "Treat warnings as errors" OFF)
option(ADLM_SANITIZE "Build with AddressSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 misreads `"text" + std::string`
endif()
if(ADLM_WERROR)
  add_compile_options(-Werror)
endif()
if(ADLM_SANITIZE)
  add_compile_options(-fsanitize=address -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address)
endif()

# Headers are included as "adlm/...", in the checkout as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/include/adlm SYMBOLIC)

add_subdirectory(src)
add_subdirectory(actors)
if(ADLM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
