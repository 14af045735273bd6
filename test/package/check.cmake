# cmake -DWAY=install|fetch -DSOURCE=... -DBUILD=... -DCOMPILER=... -P check.cmake
# Builds and runs a user's project outside the checkout. The second way is without OpenMP.

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${work}" RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    file(REMOVE_RECURSE "${work}")
    message(FATAL_ERROR "Failed with ${status}: ${ARGN}")
  endif()
endfunction()

file(COPY "${SOURCE}/test/package/" DESTINATION "${work}/user")
if(WAY STREQUAL "install")
  run("${CMAKE_COMMAND}" --install "${BUILD}" --prefix "${work}/prefix")
  set(options "-DCMAKE_PREFIX_PATH=${work}/prefix")
else()
  # A repository of the files as they are now, committed or not.
  file(COPY "${SOURCE}/CMakeLists.txt" "${SOURCE}/.cmake" "${SOURCE}/include"
       DESTINATION "${work}/library")
  run(git -C library init --quiet --initial-branch=main)
  run(git -C library add .)
  run(git -C library -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false
      commit --quiet --message=library)
  set(options "-DREPOSITORY=file://${work}/library" -DCIA_ODEINT_USE_OPENMP=OFF)
endif()
run("${CMAKE_COMMAND}" -S user -B build "-DCMAKE_CXX_COMPILER=${COMPILER}"
    -DCMAKE_EXPORT_COMPILE_COMMANDS=ON ${options})
run("${CMAKE_COMMAND}" --build build)
run("${work}/build/user")
file(READ "${work}/build/compile_commands.json" commands)
file(REMOVE_RECURSE "${work}")
if(commands MATCHES "-march|-Werror" OR (WAY STREQUAL "fetch" AND commands MATCHES "openmp"))
  message(FATAL_ERROR "The library forces flags on its user: ${commands}")
endif()
