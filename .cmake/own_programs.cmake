# How this project's own programs are compiled. None of it reaches users of the library.

include(CheckCXXCompilerFlag)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
option(CIA_ODEINT_WERROR "Treat warnings in this project's own programs as errors" OFF)
option(CIA_ODEINT_CCACHE "Compile this project's own programs through ccache, where it is found" ON)

# A project that fetches the library keeps its own launcher or none, and so does a user who names one.
if(CIA_ODEINT_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(CIA_ODEINT_CCACHE_PROGRAM ccache)
  if(CIA_ODEINT_CCACHE_PROGRAM)
    set(CMAKE_CXX_COMPILER_LAUNCHER "${CIA_ODEINT_CCACHE_PROGRAM}")
    set_target_properties(cia_odeint_compiled PROPERTIES
                          CXX_COMPILER_LAUNCHER "${CIA_ODEINT_CCACHE_PROGRAM}")
  endif()
endif()

add_library(cia_odeint_own INTERFACE)
target_link_libraries(cia_odeint_own INTERFACE cia_odeint::cia_odeint)
# An imported target's headers count as the system's, which would hide their warnings.
set_target_properties(cia_odeint::cia_odeint PROPERTIES IMPORTED_NO_SYSTEM ON)
target_compile_options(cia_odeint_own INTERFACE -Wall -Wextra -Wconversion
                       $<$<BOOL:${CIA_ODEINT_WERROR}>:-Werror>)
check_cxx_compiler_flag(-march=native CIA_ODEINT_HAS_NATIVE)
if(CIA_ODEINT_NATIVE AND CIA_ODEINT_HAS_NATIVE)
  target_compile_options(cia_odeint_own INTERFACE -march=native)
endif()

target_link_libraries(cia_odeint_compiled PRIVATE cia_odeint_own)
set_target_properties(cia_odeint_compiled PROPERTIES CXX_EXTENSIONS OFF)

function(cia_odeint_program name)
  cmake_parse_arguments(PARSE_ARGV 1 program "EXCLUDE_FROM_ALL;HEADER_ONLY" "" "LINK")
  add_executable(${name} ${program_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE cia_odeint_own ${program_LINK})
  if(NOT program_HEADER_ONLY)
    target_link_libraries(${name} PRIVATE cia_odeint::compiled)
  endif()
  set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ${program_EXCLUDE_FROM_ALL})
endfunction()
