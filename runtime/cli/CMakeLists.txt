set(Boost_USE_STATIC_LIBS ON)
find_package(Boost REQUIRED COMPONENTS program_options GLOBAL)

xmilec_library(xr_cli xr_sweep Boost::program_options)
target_compile_options(xr_cli PRIVATE -ffunction-sections -fdata-sections)
target_compile_definitions(xr_cli PRIVATE XMILEC_RUNTIME_VERSION="${PROJECT_VERSION}")

# An executable links exactly one of these, for its `main`.
add_library(xr_main STATIC main/Main.cpp)
target_link_libraries(xr_main PUBLIC xr_cli)
add_library(xr_main_run STATIC main/RunOnlyMain.cpp)
target_link_libraries(xr_main_run PUBLIC xr_cli)

find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  add_library(xr_main_mpi STATIC main/MpiMain.cpp)
  target_compile_definitions(xr_main_mpi PRIVATE OMPI_SKIP_MPICXX)
  target_link_libraries(xr_main_mpi PUBLIC xr_cli MPI::MPI_C)
endif()
