# What `cmake --install` and `cpack` deliver: the program, the examples, the manual, and the
# library with its CMake package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS adlm adlm_core adlm_actors)
set_target_properties(adlm PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

set(ADLM_HEADERS ${PROJECT_BINARY_DIR}/headers)
set(write_headers ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${ADLM_HEADERS}
                  -P ${CMAKE_CURRENT_LIST_DIR}/headers.cmake)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS src/*.hpp actors/*.hpp src/compat/*)
add_custom_command(OUTPUT ${ADLM_HEADERS}.stamp COMMENT "Writing the headers to install" VERBATIM
  COMMAND ${write_headers}
  COMMAND ${CMAKE_COMMAND} -E touch ${ADLM_HEADERS}.stamp
  DEPENDS ${inputs} ${CMAKE_CURRENT_LIST_DIR}/headers.cmake)
add_custom_target(adlm_headers DEPENDS ${ADLM_HEADERS}.stamp)
add_dependencies(adlm adlm_headers)
execute_process(COMMAND ${write_headers})  # for the linter, which builds nothing
install(DIRECTORY ${ADLM_HEADERS}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

install(DIRECTORY scenarios DESTINATION ${CMAKE_INSTALL_DATADIR}/adlm
        REGEX "/scenarios/(run|setup|results)$" EXCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

get_property(system_libraries GLOBAL PROPERTY ADLM_SYSTEM_LIBRARIES)
get_directory_property(eigen_version DIRECTORY src DEFINITION Eigen3_VERSION)
get_directory_property(fmt_version DIRECTORY src DEFINITION fmt_VERSION)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/adlm)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/adlm-config.cmake.in
  package/adlm-config.cmake INSTALL_DESTINATION ${package}
  PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(package/adlm-config-version.cmake COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package})
include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The adlm project")
set(CPACK_PACKAGE_DESCRIPTION
"adlm runs ADMM and its relatives on simulated networks that delay, drop and
crash. This package has the program, example scenarios, the manual, and the
C++ library with its CMake package.")
if(ADLM_PYTHON)
  string(APPEND CPACK_PACKAGE_DESCRIPTION "\nIt also has the Python package adlm.")
endif()
# Told of Make, cpack would first build every test. This packs what is built, and never runs Ninja.
set(CPACK_CMAKE_GENERATOR Ninja)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/deb.cmake)
set(CPACK_ADLM_LIBRARIES "${system_libraries}")
set(CPACK_ADLM_PYTHON ${ADLM_PYTHON})
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
