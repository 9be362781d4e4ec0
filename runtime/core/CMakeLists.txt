# xr_core goes into users' libraries, so it may need nothing but libc and libm. Vectors are only
# passed between functions that are always inlined, so their calling convention does not matter.
set(embedded_options -fvisibility=hidden -fvisibility-inlines-hidden -ffunction-sections
                     -fdata-sections -fno-math-errno -Wno-psabi)
xmilec_library(xr_core m)
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
target_sources(xr_core PRIVATE ${api_sources} $<TARGET_OBJECTS:xr_maths>)

# The C API is written against the header that users get.
set(prefix xm)
set(PREFIX XM)
configure_file(Api.h.in ${CMAKE_CURRENT_BINARY_DIR}/include/xm.h @ONLY)
target_include_directories(xr_core PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/include)
target_compile_options(xr_core PRIVATE ${embedded_options} -fno-exceptions -fno-rtti)

# The adaptive solvers are linked only into models that ask for them.
add_library(xr_rk45 STATIC solvers/DormandPrince.cpp)
target_compile_options(xr_rk45 PRIVATE ${embedded_options})
target_compile_definitions(xr_rk45 PRIVATE NDEBUG)

find_library(XMILEC_CVODE_ARCHIVE libsundials_cvode.a REQUIRED)
add_library(xr_gear STATIC solvers/Gear.cpp)
target_compile_options(xr_gear PRIVATE ${embedded_options} -fno-exceptions -fno-rtti)
target_link_libraries(xr_gear PUBLIC ${XMILEC_CVODE_ARCHIVE} m)
