find_package(Boost REQUIRED COMPONENTS program_options)
add_executable(xmilec-opt xmilec-opt.cpp)
target_link_libraries(xmilec-opt PRIVATE xmilecTransforms Boost::program_options)
