# Defines, for the headers in cia_odeint_INCLUDE_DIR:
#   cia_odeint::cia_odeint  the core
#   cia_odeint::compiled    the same, with all that depends on no user's type in a static library
#   cia_odeint::io          the readers and writers, where zlib and pugixml are found
#   cia_odeint::mpi         on request, by CIA_ODEINT_USE_MPI or the component mpi
# cia_odeint_MISSING names what was not found.

function(cia_odeint_define name)
  if(NOT TARGET cia_odeint::${name})
    add_library(cia_odeint::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(cia_odeint::${name} INTERFACE ${ARGN})
  endif()
endfunction()

function(cia_odeint_add_reader name library header)
  find_path(CIA_ODEINT_${name}_INCLUDE_DIR ${header})
  find_library(CIA_ODEINT_${name}_LIBRARY ${library})
  if(CIA_ODEINT_${name}_INCLUDE_DIR AND CIA_ODEINT_${name}_LIBRARY AND NOT TARGET cia_odeint::${library})
    cia_odeint_define(${library} "${CIA_ODEINT_${name}_LIBRARY}")
    set_target_properties(cia_odeint::${library} PROPERTIES
                          INTERFACE_INCLUDE_DIRECTORIES "${CIA_ODEINT_${name}_INCLUDE_DIR}"
                          INTERFACE_COMPILE_DEFINITIONS CIA_ODEINT_HAS_${name})
    set_property(TARGET cia_odeint::io APPEND PROPERTY INTERFACE_LINK_LIBRARIES cia_odeint::${library})
  endif()
endfunction()

set(cia_odeint_MISSING "")
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)
endif()
find_package(Boost 1.74 QUIET)
# To Eigen's version file, "3.4" means below 3.5, and that of 3.4.0 fails on a range.
find_package(Eigen3 QUIET NO_MODULE)
find_package(Threads QUIET)
# Some packages of xsimd export a target that needs xtl, which its headers do not.
find_path(CIA_ODEINT_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp)
if(NOT (Boost_FOUND AND Eigen3_FOUND AND Eigen3_VERSION VERSION_GREATER_EQUAL 3.4
        AND CIA_ODEINT_XSIMD_INCLUDE_DIR))
  string(APPEND cia_odeint_MISSING "cia_odeint needs Boost 1.74, Eigen 3.4 and xsimd 8, or later "
         "(Debian: libboost-dev libeigen3-dev libxsimd-dev).")
  return()
endif()

if(NOT TARGET cia_odeint::cia_odeint)
  cia_odeint_define(cia_odeint Boost::headers Eigen3::Eigen $<TARGET_NAME_IF_EXISTS:Threads::Threads>)
  cia_odeint_define(xsimd)
  target_include_directories(cia_odeint::xsimd INTERFACE "${CIA_ODEINT_XSIMD_INCLUDE_DIR}")
  target_link_libraries(cia_odeint::cia_odeint INTERFACE cia_odeint::xsimd)
  target_include_directories(cia_odeint::cia_odeint INTERFACE "${cia_odeint_INCLUDE_DIR}")
  target_compile_features(cia_odeint::cia_odeint INTERFACE cxx_std_17)
  if(NOT DEFINED CIA_ODEINT_USE_OPENMP OR CIA_ODEINT_USE_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      target_link_libraries(cia_odeint::cia_odeint INTERFACE OpenMP::OpenMP_CXX)
    endif()
  endif()
endif()

# It is built with the user's project, by the same compiler, and only if something links it.
if(NOT TARGET cia_odeint::compiled)
  file(GLOB cia_odeint_sources CONFIGURE_DEPENDS "${cia_odeint_INCLUDE_DIR}/cia_odeint/src/*.cpp")
  add_library(cia_odeint_compiled STATIC EXCLUDE_FROM_ALL ${cia_odeint_sources})
  target_link_libraries(cia_odeint_compiled PUBLIC cia_odeint::cia_odeint)
  target_compile_definitions(cia_odeint_compiled PUBLIC CIA_ODEINT_COMPILED)
  set_target_properties(cia_odeint_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # Or position-independent code could not be inlined.
    target_compile_options(cia_odeint_compiled PRIVATE -fno-semantic-interposition)
  endif()
  cia_odeint_define(compiled cia_odeint_compiled)
endif()

find_package(ZLIB QUIET)
find_package(pugixml QUIET)
if(ZLIB_FOUND AND TARGET pugixml::pugixml)
  cia_odeint_define(io cia_odeint::cia_odeint ZLIB::ZLIB pugixml::pugixml)
  # Optional: .npz and .zip files, .mat files, .bz2 files, and the Unicode forms of labels.
  cia_odeint_add_reader(LIBZIP zip zip.h)
  cia_odeint_add_reader(MATIO matio matio.h)
  cia_odeint_add_reader(BZIP2 bz2 bzlib.h)
  cia_odeint_add_reader(UTF8PROC utf8proc utf8proc.h)
else()
  string(APPEND cia_odeint_MISSING
         "cia_odeint::io needs zlib and pugixml (Debian: zlib1g-dev libpugixml-dev). ")
endif()

if(CIA_ODEINT_USE_MPI OR "mpi" IN_LIST cia_odeint_FIND_COMPONENTS)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_package(Boost 1.74 QUIET COMPONENTS mpi serialization)
  if(MPI_CXX_FOUND AND TARGET Boost::mpi)
    cia_odeint_define(mpi cia_odeint::cia_odeint Boost::mpi Boost::serialization MPI::MPI_CXX)
  else()
    string(APPEND cia_odeint_MISSING
           "cia_odeint::mpi needs MPI and Boost.MPI (Debian: libboost-mpi-dev).")
  endif()
endif()
