# cmake -DSOURCE=... -DWORK=... -DCOMPILER=... -P eigen_versions.cmake
# Checks which version numbers of Eigen the configuration accepts, and compiles nothing. Each package
# here is only a version file that takes no other major version. .ci/smoke builds on the real Eigen 5.

include(CMakePackageConfigHelpers)
file(REMOVE_RECURSE "${WORK}")
set(versions 3.3.9 3.4.0 5.0.0)
set(statuses 1 0 0)
foreach(version expected IN ZIP_LISTS versions statuses)
  set(package "${WORK}/${version}")
  file(WRITE "${package}/Eigen3Config.cmake" "add_library(Eigen3::Eigen INTERFACE IMPORTED)\n")
  write_basic_package_version_file("${package}/Eigen3ConfigVersion.cmake" VERSION ${version}
                                   COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
  execute_process(COMMAND "${CMAKE_COMMAND}" -S "${SOURCE}" -B "${package}/build"
                          "-DCMAKE_CXX_COMPILER=${COMPILER}" "-DEigen3_DIR=${package}"
                          -DCIA_ODEINT_BUILD_EXAMPLES=OFF -DCIA_ODEINT_USE_OPENMP=OFF
                  RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
  file(STRINGS "${package}/build/CMakeCache.txt" found REGEX "^Eigen3_DIR.*/${version}$")
  if(NOT status EQUAL expected OR NOT found)
    message(FATAL_ERROR "Eigen ${version} gave the status ${status}, not ${expected}: ${output}")
  endif()
endforeach()
