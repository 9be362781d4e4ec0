add_executable(xmilec Main.cpp)
target_link_libraries(xmilec PRIVATE xmilecDriver xmilecReport)
add_dependencies(xmilec xmilec-resources)
