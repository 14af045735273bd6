# A user's project, built by check.cmake: with no flags of its own but the ones under test.
cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(cia_odeint GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(cia_odeint)
else()
  find_package(cia_odeint 1.0 REQUIRED COMPONENTS io)
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE cia_odeint::cia_odeint)
