cmake_minimum_required(VERSION 3.25)
project(ellcone VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Static analyzer that bounds numerical loops with ellipsoidal cones")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
option(ELLCONE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ELLCONE_INSTALL "Add install rules and the .deb package" ${PROJECT_IS_TOP_LEVEL})
option(ELLCONE_STATIC "Link the programs with static archives where possible, so that they start faster"
  ${PROJECT_IS_TOP_LEVEL})

# Most of a file's compile and lint time goes to the standard headers, so a folder's files are compiled in
# groups. Names in their anonymous namespaces must therefore differ within a folder.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8)
# The hot loops are vectorised by hand, and the rest is spent in GMP, so -O3 would only slow the build.
if(PROJECT_IS_TOP_LEVEL)
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(ellcone_flags INTERFACE)
target_include_directories(ellcone_flags INTERFACE src include)
# Error bounds on doubles are derived for separately rounded operations.
target_compile_options(ellcone_flags INTERFACE -ffp-contract=off
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers)
if(PROJECT_IS_TOP_LEVEL)
  target_compile_options(ellcone_flags INTERFACE -Werror)
endif()
# When it optimises hard, GCC 12 sees an overlapping copy in `"x" + std::to_string(i)`, where there is none.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_FLAGS_RELEASE MATCHES "-O[23]")
  target_compile_options(ellcone_flags INTERFACE -Wno-restrict)
endif()

include(src/package/ieee.cmake)
include(src/package/static.cmake)
include(src/package/clang.cmake)
# A project that embeds this one builds only what it links.
if(PROJECT_IS_TOP_LEVEL OR ELLCONE_INSTALL)
  add_subdirectory(src)
else()
  add_subdirectory(src EXCLUDE_FROM_ALL)
endif()
include(src/package/library.cmake)
if(ELLCONE_INSTALL)
  include(src/package/install.cmake)
endif()
if(ELLCONE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
