# Code from these libraries is compiled into adlm, so their notices go along with it.

if(SKBUILD)
  set(CMAKE_INSTALL_DOCDIR adlm/notices)
  # A pybind11 from pip has its notice among its package's records.
  file(GLOB_RECURSE ADLM_NOTICE_PYBIND11 ${pybind11_DIR}/../../../../pybind11-*.dist-info/LICENSE)
  if(NOT ADLM_NOTICE_PYBIND11)
    unset(ADLM_NOTICE_PYBIND11)
  endif()
endif()

# Looks only under the prefix where the library was found: another copy's notice may differ.
function(adlm_install_notice name found_at)
  string(MAKE_C_IDENTIFIER ADLM_NOTICE_${name} notice)
  string(TOUPPER ${notice} notice)
  string(REGEX REPLACE "^(.*)/(include|lib|lib64|share)(/.*)?$" "\\1" prefix "${found_at}")
  find_file(${notice} NAMES copyright LICENSE LICENSE.txt LICENSE.md LICENSE.MIT COPYING.MPL2
            PATHS ${prefix}/share/doc ${prefix}/share/licenses PATH_SUFFIXES ${ARGN} ${name}
            NO_DEFAULT_PATH DOC "The copyright notice of ${name}")
  if(EXISTS "${${notice}}")
    file(REAL_PATH "${${notice}}" file)  # a link would be installed as a link
    install(FILES "${file}" TYPE DOC RENAME copyright.${name} COMPONENT notices)
  else()
    message(WARNING "The notice of ${name} was not found, so an installation will lack it. "
                    "Before passing one on, configure with -D${notice}=/path/to/its/licence.")
  endif()
endfunction()

adlm_install_notice(eigen "${Eigen3_DIR}" libeigen3-dev eigen3)
adlm_install_notice(fmt "${fmt_DIR}" libfmt-dev)
adlm_install_notice(tomlplusplus "${tomlplusplus_DIR}" libtomlplusplus-dev)
adlm_install_notice(cli11 "${CLI11_DIR}" libcli11-dev)
adlm_install_notice(nlohmann-json "${nlohmann_json_DIR}" nlohmann-json3-dev)
adlm_install_notice(random123 "${RANDOM123_INCLUDE_DIR}" librandom123-dev)
if(CAF_DIR)
  adlm_install_notice(caf "${CAF_DIR}" libcaf-dev)
else()
  adlm_install_notice(caf "${CAF_INCLUDE_DIR}" libcaf-dev)
endif()
if(ADLM_PYTHON)
  adlm_install_notice(pybind11 "${pybind11_DIR}" pybind11-dev)
endif()
if(ADLM_CHART_JS)
  adlm_install_notice(chart.js "${ADLM_CHART_JS}" libjs-chart.js)
endif()
