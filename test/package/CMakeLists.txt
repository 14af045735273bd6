# A user's project, built by check.cmake: with no flags of its own but the ones under test.
cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(cia_odeint GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(cia_odeint)
else()
  find_package(cia_odeint 1.0 REQUIRED COMPONENTS compiled io ${MORE_COMPONENTS})
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE cia_odeint::cia_odeint)

add_executable(interface release/interface.cpp)
target_link_libraries(interface PRIVATE cia_odeint::compiled cia_odeint::io)
add_executable(delayed delayed.cpp)
target_link_libraries(delayed PRIVATE cia_odeint::compiled)
set(programs interface delayed)
if(TARGET cia_odeint::mpi)
  add_executable(mpi_interface release/mpi_interface.cpp)
  target_link_libraries(mpi_interface PRIVATE cia_odeint::compiled cia_odeint::mpi)
  list(APPEND programs mpi_interface)
endif()

# Only one side has this processor's vector instructions. Without optimisation nothing is inlined,
# so the linker has every chance to mix the two.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native has_native)
if(has_native AND REPOSITORY)
  target_compile_options(cia_odeint_compiled PRIVATE -march=native)
elseif(has_native)
  set_target_properties(${programs} PROPERTIES COMPILE_OPTIONS -march=native)
endif()
