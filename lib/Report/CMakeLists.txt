find_package(nlohmann_json REQUIRED)
find_file(CHART_SCRIPT chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)
find_file(CHART_LICENCE copyright PATHS /usr/share/doc/libjs-chart.js REQUIRED)
# Graphviz is loaded only for a model with no diagram, so only its header is needed here.
find_path(GRAPHVIZ_INCLUDE_DIR gvc.h PATH_SUFFIXES graphviz REQUIRED)

xmilec_library(xmilecReport xmilecDriver)
target_include_directories(xmilecReport SYSTEM PRIVATE ${GRAPHVIZ_INCLUDE_DIR})
target_link_libraries(xmilecReport PRIVATE nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# The assembler embeds these files.
file(GLOB assets CONFIGURE_DEPENDS Assets/*)
set(definitions ASSETS="${CMAKE_CURRENT_SOURCE_DIR}/Assets" CHART_SCRIPT="${CHART_SCRIPT}"
                CHART_LICENCE="${CHART_LICENCE}")
set_source_files_properties(Assets.cpp PROPERTIES COMPILE_DEFINITIONS "${definitions}"
                            OBJECT_DEPENDS "${assets};${CHART_SCRIPT};${CHART_LICENCE}")
