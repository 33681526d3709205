# No one request for a version is accepted by both Eigen 3.4 and Eigen 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "adlm needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
# NLopt's own CMake package has another name and target in each distribution.
find_path(NLOPT_INCLUDE_DIR nlopt.h REQUIRED)
find_library(NLOPT_LIBRARY nlopt REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(GEOGRAPHICLIB_INCLUDE_DIR GeographicLib/LocalCartesian.hpp REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY NAMES GeographicLib Geographic REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/src/python/[^/]*$")
add_library(adlm_core STATIC ${sources})
target_compile_features(adlm_core PUBLIC cxx_std_20)
target_compile_definitions(adlm_core PRIVATE ADLM_VERSION="${PROJECT_VERSION}")
target_include_directories(adlm_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_include_directories(adlm_core SYSTEM PRIVATE
  ${RANDOM123_INCLUDE_DIR} ${NLOPT_INCLUDE_DIR} ${METIS_INCLUDE_DIR} ${GEOGRAPHICLIB_INCLUDE_DIR})
target_link_libraries(adlm_core
  PUBLIC Eigen3::Eigen fmt::fmt
  PRIVATE tomlplusplus::tomlplusplus CLI11::CLI11 nlohmann_json::nlohmann_json ${NLOPT_LIBRARY}
          ${METIS_LIBRARY} ${GEOGRAPHICLIB_LIBRARY})
adlm_build_quickly(adlm_core)
