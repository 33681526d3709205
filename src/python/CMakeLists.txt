# The package goes into build/python, where Python can import it. pip builds it through here too.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)

set(package ${PROJECT_BINARY_DIR}/python/adlm)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(adlm_python MODULE NO_EXTRAS ${sources})
target_compile_definitions(adlm_python PRIVATE ADLM_VERSION="${PROJECT_VERSION}")
target_link_libraries(adlm_python PRIVATE adlm_actors)
# Another module may bring another Eigen or fmt, so none of the libraries' names is exported.
target_link_options(adlm_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(adlm_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)
adlm_build_quickly(adlm_python)

file(GLOB scripts CONFIGURE_DEPENDS adlm/*.py adlm/*.pyi adlm/py.typed)
add_custom_target(python ALL COMMAND ${CMAKE_COMMAND} -E copy_if_different ${scripts} ${package})
add_dependencies(python adlm_python)

if(SKBUILD)
  set(destination adlm)
else()
  set(ADLM_PYTHON_DIR lib/python3/dist-packages CACHE STRING "The Python package's folder, under the prefix")
  set(destination ${ADLM_PYTHON_DIR}/adlm)
  add_dependencies(python adlm)  # so that the build can be installed
endif()
install(TARGETS adlm_python DESTINATION ${destination} COMPONENT python)
install(FILES ${scripts} DESTINATION ${destination} COMPONENT python)
