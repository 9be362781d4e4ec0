xmilec_library(xmilecTransforms xmilecIR)
target_sources(xmilecTransforms PRIVATE $<TARGET_OBJECTS:xr_maths>)
