# cmake -DWAY=install|fetch -DSOURCE=... -DBUILD=... -DCOMPILER=... -DHAS_MPI=... -P check.cmake
# Builds and runs a user's project outside the checkout, for debugging. The second way is without OpenMP.

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${work}" RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    file(REMOVE_RECURSE "${work}")
    message(FATAL_ERROR "Failed with ${status}: ${ARGN}")
  endif()
endfunction()

file(COPY "${SOURCE}/test/package/" "${SOURCE}/test/release" DESTINATION "${work}/user")
if(WAY STREQUAL "install")
  run("${CMAKE_COMMAND}" --install "${BUILD}" --prefix "${work}/prefix")
  set(options "-DCMAKE_PREFIX_PATH=${work}/prefix")
  if(HAS_MPI)
    list(APPEND options -DMORE_COMPONENTS=mpi)
  endif()
else()
  # A repository of the files as they are now, committed or not.
  file(COPY "${SOURCE}/CMakeLists.txt" "${SOURCE}/.cmake" "${SOURCE}/include"
       DESTINATION "${work}/library")
  run(git -C library init --quiet --initial-branch=main)
  run(git -C library add .)
  run(git -C library -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false
      commit --quiet --message=library)
  set(options "-DREPOSITORY=file://${work}/library" -DCIA_ODEINT_USE_OPENMP=OFF
      "-DCIA_ODEINT_USE_MPI=${HAS_MPI}")
endif()
run("${CMAKE_COMMAND}" -S user -B build "-DCMAKE_CXX_COMPILER=${COMPILER}"
    -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 -DCMAKE_EXPORT_COMPILE_COMMANDS=ON ${options})
run("${CMAKE_COMMAND}" --build build)
run("${work}/build/user")
run("${work}/build/interface")
run("${work}/build/delayed" user/delayed.model)
if(HAS_MPI) # As one rank, which needs no launcher.
  run("${CMAKE_COMMAND}" -E env OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_ess_singleton_isolated=1
      "${work}/build/mpi_interface")
endif()
file(STRINGS "${work}/build/compile_commands.json" commands REGEX "command.*user\\.cpp")
file(REMOVE_RECURSE "${work}")
if(NOT commands OR commands MATCHES "-march|-Werror|COMPILED" OR
   (WAY STREQUAL "fetch" AND commands MATCHES "openmp"))
  message(FATAL_ERROR "The library forces flags on its user: ${commands}")
endif()
