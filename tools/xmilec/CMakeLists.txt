add_executable(xmilec Main.cpp)
target_link_libraries(xmilec PRIVATE xmilecDriver)
add_dependencies(xmilec xmilec-resources)
