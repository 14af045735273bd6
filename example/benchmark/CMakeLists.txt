find_package(benchmark REQUIRED)
find_package(BLAS REQUIRED)

cia_odeint_program(cia_benchmark harness.cpp memory_meter.cpp delays.cpp kuramoto.cpp models.cpp networks.cpp
                   own_models.cpp paper.cpp lattices.cpp swarms.cpp LINK cia_odeint::io benchmark::benchmark BLAS::BLAS)
target_compile_definitions(cia_benchmark PRIVATE CIA_ODEINT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
find_library(CIA_ODEINT_FFTW fftw3)
if(CIA_ODEINT_FFTW)
  cia_odeint_program(cia_benchmark_by_hand jobs/by_hand.cpp HEADER_ONLY LINK benchmark::benchmark ${CIA_ODEINT_FFTW})
endif()
if(TARGET cia_odeint::mpi)
  cia_odeint_program(cia_benchmark_ranks ranks.cpp LINK cia_odeint::mpi)
endif()
