cmake_minimum_required(VERSION 3.22)
project(adlm VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "A simulator of distributed optimization on unreliable networks")

option(ADLM_TESTS "Build the tests" ON)
option(ADLM_PYTHON "Build the Python package" OFF)
option(ADLM_WERROR "Treat warnings as errors" OFF)
option(ADLM_SANITIZE "Build with AddressSanitizer" OFF)
option(ADLM_UNITY "Compile each folder as one unit: quicker from scratch, slower after an edit" ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # so that one library need not wait for another

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC misreads `"text" + std::string`, the move of a std::variant, and a std::optional in a loop.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
  # libstdc++ 12's stable_sort calls what it deprecates. Other libraries' deprecations still warn.
  add_compile_options(-U__DEPRECATED)
endif()
add_compile_options($<$<CONFIG:Release>:-O2>)  # -O3 only makes the build slower
# The libraries also go into the Python module. Without the flag, that would stop much inlining.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
if(ADLM_WERROR)
  add_compile_options(-Werror)
endif()
if(ADLM_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address)
endif()

# Headers are included as "adlm/...", in the checkout as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/include/adlm SYMBOLIC)

include(src/package/libraries.cmake)

# Most of the time to compile a file goes into the standard headers, so they are read less often.
function(adlm_build_quickly target)
  adlm_note_libraries(${target})  # here, since every library calls this from its own folder
  if(target MATCHES "^adlm_(core|tests)$" OR NOT ADLM_UNITY)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <cmath> <filesystem> <fstream>
      <functional> <map> <memory> <numeric> <optional> <set> <span> <sstream> <unordered_map>
      <variant> <vector> <fmt/format.h> <Eigen/Core>)
  endif()
  if(NOT ADLM_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

add_subdirectory(src)
add_subdirectory(actors)
if(ADLM_PYTHON)
  add_subdirectory(src/python)
endif()
include(src/output/report/embed.cmake)
include(src/package/install.cmake)
if(ADLM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
