add_executable(xmilec-builtins xmilec-builtins.cpp)
target_link_libraries(xmilec-builtins PRIVATE xmilecLowering)
