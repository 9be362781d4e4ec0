# cmake -S . -B build -DCMAKE_PREFIX_PATH=<where xmilec is installed>
# cmake --build build && build/peak 4
cmake_minimum_required(VERSION 3.20)
project(peak LANGUAGES C)

find_package(xmilec REQUIRED)
xmilec_add_model(sir ../sir.xmile PREFIX sir PARAMS duration VARS infectious)

add_executable(peak peak.c)
target_link_libraries(peak PRIVATE sir)
