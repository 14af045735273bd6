set(CIA_ODEINT_SHARED_DIR "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH
    "Public networks and reference trajectories; their tests are skipped without")
if(NOT TARGET cia_sim)
  message(FATAL_ERROR "The tests need cia_sim, and so CLI11, zlib and pugixml.")
endif()

add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC cia_odeint_own)
target_compile_options(test_main PRIVATE -O0)

# A folder's files compile as one, which instantiates the library once. Each suite is a test.
function(add_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  cia_odeint_program(test_${folder} ${sources} LINK test_main ${ARGN})
  set_target_properties(test_${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} suite REGEX "^BOOST_[A-Z]+_TEST_SUITE\\(")
    if(suite MATCHES "\\(([a-z_]+)")
      add_test(NAME ${CMAKE_MATCH_1} COMMAND test_${folder} --run_test=${CMAKE_MATCH_1})
    endif()
  endforeach()
endfunction()

add_test_folder(core)
target_sources(test_core PRIVATE support/allocations.cpp)
set_source_files_properties(support/allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_test_folder(steppers)
set_source_files_properties(steppers/explicit.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(test_steppers PRIVATE CIA_ODEINT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_steppers PRIVATE -O0) # Many instantiations, and little to compute.

add_test_folder(io cia_odeint::io)
target_compile_definitions(test_io PRIVATE CIA_SIM="$<TARGET_FILE:cia_sim>"
                           CIA_ODEINT_SHARED_DIR="${CIA_ODEINT_SHARED_DIR}"
                           CIA_ODEINT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_io PRIVATE -O0)
set_tests_properties(shared_data PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: no data")

# The system's Python comes first, since Debian's packages are installed for it.
find_program(CIA_ODEINT_PYTHON python3 HINTS /usr/bin)
if(CIA_ODEINT_PYTHON)
  add_test(NAME other_writers COMMAND ${CIA_ODEINT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/io/writers.py $<TARGET_FILE:cia_sim>)
  set_tests_properties(other_writers PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped")
endif()

add_test_folder(text cia_odeint::io)
target_compile_definitions(test_text PRIVATE CIA_ODEINT_SHARED_DIR="${CIA_ODEINT_SHARED_DIR}"
                           CIA_ODEINT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_text PRIVATE -O0)

add_test_folder(promise)

add_test_folder(delays)
target_compile_options(test_delays PRIVATE -O0)

add_test_folder(runs)
target_compile_options(test_runs PRIVATE -O0)

add_test_folder(space)
target_compile_definitions(test_space PRIVATE CIA_ODEINT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_space PRIVATE -O0)

function(add_output_test name expected)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

add_output_test(example_quick_start "r = 0\\.[4-9].*as fast, and equal to within [0-9.]+e-1[1-9]" quick_start)
add_output_test(example_minimal "r = 0\\.9" minimal)
add_output_test(example_winfree "r = 0\\.9.*r = 0\\.9" winfree)
add_output_test(example_chimera "order and disorder coexist" chimera)
add_output_test(example_spiral_chimera "cores cover about [1-9]%" spiral_chimera 256)
add_output_test(example_lyapunov "exponent: [012]\\.[0-9]" lyapunov 4)

# Each builds the compiled library again, so test/run leaves them to .ci/run.
foreach(way IN ITEMS install fetch)
  add_test(NAME package_${way} COMMAND ${CMAKE_COMMAND} -DWAY=${way} -DSOURCE=${PROJECT_SOURCE_DIR}
           -DBUILD=${PROJECT_BINARY_DIR} -DCOMPILER=${CMAKE_CXX_COMPILER}
           -DHAS_MPI=${CIA_ODEINT_USE_MPI} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
  set_tests_properties(package_${way} PROPERTIES LABELS package)
endforeach()

add_library(hidden SHARED package/hidden.cpp)
target_link_libraries(hidden PRIVATE cia_odeint_own cia_odeint::compiled)
cia_odeint_program(visibility package/visibility.cpp LINK hidden)
set_target_properties(hidden visibility PROPERTIES CXX_VISIBILITY_PRESET hidden
                      VISIBILITY_INLINES_HIDDEN ON COMPILE_OPTIONS -O0)
add_output_test(hidden_symbols_keep_the_time "nan at t = 5\n" visibility)

add_test(NAME package_eigen_versions COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
         -DWORK=${CMAKE_CURRENT_BINARY_DIR}/eigen_versions -DCOMPILER=${CMAKE_CXX_COMPILER}
         -P ${CMAKE_CURRENT_SOURCE_DIR}/package/eigen_versions.cmake)

# Code that is compiled and not run.
function(add_compiled name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE cia_odeint_own cia_odeint::io
                        $<TARGET_NAME_IF_EXISTS:cia_odeint::mpi>)
  target_compile_definitions(${name} PRIVATE CIA_ODEINT_COMPILED)
  target_compile_options(${name} PRIVATE -O0)
endfunction()

add_compiled(misuse EXCLUDE_FROM_ALL package/misuse.cpp)
target_compile_definitions(misuse PRIVATE CIA_ODEINT_MISUSE)
# g++ and clang++ give the three messages in opposite orders.
set(noise "Ito's solution alone")
set(state "cannot take this type of state")
set(order "Symplectic steppers need")
add_output_test(misuse_is_explained "${noise}.*${state}.*${order}|${order}.*${state}.*${noise}"
                ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target misuse)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/doc/*.md)
add_custom_command(OUTPUT manual.cpp
                   COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=manual.cpp
                           -DHAS_MPI=${CIA_ODEINT_USE_MPI} -P ${CMAKE_CURRENT_SOURCE_DIR}/manual/extract.cmake
                   DEPENDS ${pages} manual/extract.cmake ${PROJECT_SOURCE_DIR}/README.md
                           ${PROJECT_SOURCE_DIR}/example/minimal.cpp)
add_compiled(manual ${CMAKE_CURRENT_BINARY_DIR}/manual.cpp)
target_compile_definitions(manual PRIVATE $<$<BOOL:${CIA_ODEINT_USE_MPI}>:CIA_ODEINT_MANUAL_HAS_MPI>)
# On the file, so that they follow -Wall: clang heeds the last of two flags.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/manual.cpp PROPERTIES
                            COMPILE_OPTIONS "-Wno-unused;-Wno-unused-parameter")

# The target `headers_alone` compiles each header by itself, and each file of definitions, which
# takes minutes; .ci/run builds it.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
     ${PROJECT_SOURCE_DIR}/include/*.[hi]pp)
list(FILTER headers EXCLUDE REGEX "/src/")
if(NOT TARGET cia_odeint::mpi)
  list(FILTER headers EXCLUDE REGEX "/mpi")
endif()
# A header with which another one begins is compiled alone as the start of that one.
foreach(header IN LISTS headers)
  file(STRINGS ${PROJECT_SOURCE_DIR}/include/${header} start REGEX "^#" LIMIT_COUNT 3)
  if(header MATCHES "\\.hpp$" AND start MATCHES ";#include <(cia_odeint/[a-z_/]+\\.hpp)>$")
    list(APPEND leading ${CMAKE_MATCH_1})
  endif()
endforeach()
foreach(header IN LISTS headers)
  string(MAKE_C_IDENTIFIER ${header} name)
  if(header MATCHES "(.*)/impl/(.*)\\.ipp") # Header-only, through the header that includes it.
    set(code "#undef CIA_ODEINT_COMPILED\n#include <${CMAKE_MATCH_1}/${CMAKE_MATCH_2}.hpp>\n")
  else()
    set(code "#include <${header}>\n")
    string(APPEND everything "${code}")
  endif()
  if(NOT header IN_LIST leading)
    file(CONFIGURE OUTPUT alone/${name}.cpp CONTENT "${code}")
    list(APPEND alone ${CMAKE_CURRENT_BINARY_DIR}/alone/${name}.cpp)
  endif()
endforeach()
add_compiled(headers_alone EXCLUDE_FROM_ALL ${alone})

# The header-only program: the released interface, and every header in each of two objects.
file(CONFIGURE OUTPUT first.cpp CONTENT
     "#include \"${CMAKE_CURRENT_SOURCE_DIR}/release/interface.cpp\"\n${everything}")
file(CONFIGURE OUTPUT second.cpp CONTENT "${everything}")
cia_odeint_program(header_only HEADER_ONLY ${CMAKE_CURRENT_BINARY_DIR}/first.cpp
                   ${CMAKE_CURRENT_BINARY_DIR}/second.cpp
                   LINK cia_odeint::io $<TARGET_NAME_IF_EXISTS:cia_odeint::mpi>)
target_compile_options(header_only PRIVATE -O0)
add_test(NAME released_interface COMMAND header_only)
cia_odeint_program(released_1_1 release/interface_1_1.cpp LINK cia_odeint::io)
target_compile_options(released_1_1 PRIVATE -O0)
add_test(NAME released_interface_1_1 COMMAND released_1_1)

if(TARGET cia_odeint::mpi)
  cia_odeint_program(test_mpi mpi/distributed.cpp LINK cia_odeint::mpi)
  target_compile_options(test_mpi PRIVATE -O0)
  # For Open MPI: shared memory and the loopback alone, and more ranks than cores.
  set(environment OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
      OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_rmaps_base_oversubscribe=1
      OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
      PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive)
  execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(launch ${MPIEXEC_EXECUTABLE} $<$<STREQUAL:${user},0>:--allow-run-as-root> ${MPIEXEC_NUMPROC_FLAG})
  foreach(ranks IN ITEMS 1 2 3 5)
    add_test(NAME mpi_${ranks}_ranks COMMAND ${launch} ${ranks} $<TARGET_FILE:test_mpi> COMMAND_EXPAND_LISTS)
  endforeach()
  add_output_test(mpi_example "r = 0\\.9.* on 2 ranks" ${launch} 2 $<TARGET_FILE:distributed> 20000 COMMAND_EXPAND_LISTS)
  set_tests_properties(mpi_1_ranks mpi_2_ranks mpi_3_ranks mpi_5_ranks mpi_example PROPERTIES
                       LABELS mpi ENVIRONMENT "${environment}" TIMEOUT 300 PROCESSORS 2)
endif()
