cmake_minimum_required(VERSION 3.22)
file(STRINGS include/cia_odeint/version.hpp version REGEX "\"")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(cia_odeint VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Community integration of dynamical systems on networks, for Boost.Odeint")

option(CIA_ODEINT_BUILD_EXAMPLES "Build cia_sim and the examples" ${PROJECT_IS_TOP_LEVEL})
option(CIA_ODEINT_BUILD_TESTS "Build the tests" OFF)
option(CIA_ODEINT_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(CIA_ODEINT_INSTALL "Generate the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(CIA_ODEINT_NATIVE "Compile this project's own programs with -march=native" ON)
option(CIA_ODEINT_USE_OPENMP "Use threads, where OpenMP is found" ON)
option(CIA_ODEINT_USE_MPI "Provide cia_odeint::mpi, which needs MPI and Boost.MPI" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

# The installed package runs the same file, so both ways of using the library give the same targets.
set(cia_odeint_INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include")
include(.cmake/cia_odeint-targets.cmake)
if(NOT TARGET cia_odeint::cia_odeint)
  message(FATAL_ERROR "${cia_odeint_MISSING}")
endif()

if(CIA_ODEINT_INSTALL)
  include(GNUInstallDirs)
  include(CMakePackageConfigHelpers)
  set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/cia_odeint")
  configure_package_config_file(.cmake/cia_odeint-config.cmake.in cia_odeint-config.cmake
                                INSTALL_DESTINATION "${package_dir}"
                                PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
  write_basic_package_version_file(cia_odeint-config-version.cmake
                                   COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
  install(DIRECTORY include/cia_odeint TYPE INCLUDE)
  install(FILES "${PROJECT_BINARY_DIR}/cia_odeint-config.cmake"
                "${PROJECT_BINARY_DIR}/cia_odeint-config-version.cmake"
                .cmake/cia_odeint-targets.cmake
          DESTINATION "${package_dir}")
endif()

if(CIA_ODEINT_BUILD_EXAMPLES OR CIA_ODEINT_BUILD_TESTS OR CIA_ODEINT_BUILD_BENCHMARKS)
  include(.cmake/own_programs.cmake)
  add_subdirectory(example)
endif()
if(CIA_ODEINT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
