# Compiles the report's page, Chart.js and the kinds' panels into the library, so that the program
# needs no data files. The top CMakeLists.txt includes this file, and the build runs it again as a
# script.

cmake_policy(VERSION 3.22)

set(page ${CMAKE_CURRENT_LIST_DIR}/page)
cmake_path(SET kinds NORMALIZE ${CMAKE_CURRENT_LIST_DIR}/../../kinds)
# They share one scope, in this order.
set(scripts types.js format.js dom.js axes.js charts.js verdicts.js curves.js panels.js tables.js
            sweep_charts.js sweep.js gap.js stress.js main.js)
list(TRANSFORM scripts PREPEND ${page}/)

if(CMAKE_SCRIPT_MODE_FILE)
  function(read_files result)
    set(all "")
    foreach(file IN LISTS ARGN)
      file(READ ${file} text)
      string(APPEND all "${text}\n")
    endforeach()
    set(${result} "${all}" PARENT_SCOPE)
  endfunction()

  read_files(STYLE ${page}/style.css)
  read_files(SCRIPT ${scripts})
  set(CHART_JS "")
  if(ADLM_CHART_JS)
    file(READ ${ADLM_CHART_JS} CHART_JS)
    string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" CHART_JS "${CHART_JS}")
  endif()
  set(open "R\"adlm_page(")
  set(close ")adlm_page\";\n")
  set(DATA "${close}extern const char* const page_tail = ${open}")
  file(READ ${page}/page.html html)
  string(CONFIGURE "${html}" html @ONLY)
  set(code "extern const char* const page_head = ${open}${html}${close}")

  # The files of kinds/NAME/panel, by name, become NAME_panel_script and NAME_panel_style.
  file(GLOB panels RELATIVE ${kinds} ${kinds}/*/panel)
  foreach(panel IN LISTS panels)
    string(MAKE_C_IDENTIFIER ${panel} name)
    file(GLOB files ${kinds}/${panel}/*.js)
    read_files(script ${files})
    file(GLOB files ${kinds}/${panel}/*.css)
    read_files(style ${files})
    string(APPEND code "extern const char* const ${name}_script = ${open}${script}${close}"
                       "extern const char* const ${name}_style = ${open}${style}${close}")
  endforeach()
  file(WRITE ${OUTPUT} "namespace adlm {\n${code}}\n")
  return()
endif()

find_file(ADLM_CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
          PATHS /usr/share /usr/local/share /usr/local/lib /usr/lib /opt/homebrew/lib
          PATH_SUFFIXES javascript/chart.js nodejs/chart.js/dist node_modules/chart.js/dist
          DOC "The browser build of Chart.js, which reports embed")
file(GLOB panel_files CONFIGURE_DEPENDS ${kinds}/*/panel/*.js ${kinds}/*/panel/*.css)
# The list changes when a file is removed, which no date of the others would show.
set(panel_list ${PROJECT_BINARY_DIR}/report_panels.txt)
file(CONFIGURE OUTPUT ${panel_list} CONTENT "@panel_files@\n" @ONLY)
set(inputs ${scripts} ${panel_files} ${panel_list}
           ${page}/page.html ${page}/style.css ${CMAKE_CURRENT_LIST_FILE})
if(ADLM_CHART_JS)
  list(APPEND inputs ${ADLM_CHART_JS})
else()
  message(WARNING "Chart.js was not found, so reports will have tables but no charts. Install "
                  "libjs-chart.js, or configure with -DADLM_CHART_JS=/path/to/chart.min.js.")
endif()

set(embedded ${PROJECT_BINARY_DIR}/report_page.cpp)
add_custom_command(OUTPUT ${embedded} DEPENDS ${inputs} COMMENT "Embedding the report's page" VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${embedded} -DADLM_CHART_JS=${ADLM_CHART_JS}
          -P ${CMAKE_CURRENT_LIST_FILE})
add_library(adlm_page OBJECT ${embedded})
target_compile_options(adlm_page PRIVATE -Wno-overlength-strings -Wno-trigraphs)
set_target_properties(adlm_page PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_sources(adlm_core PRIVATE $<TARGET_OBJECTS:adlm_page>)
