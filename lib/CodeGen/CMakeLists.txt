find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
find_package(Threads REQUIRED)
xmilec_library(xmilecCodeGen xmilecTransforms LLVM Threads::Threads)
target_include_directories(xmilecCodeGen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
