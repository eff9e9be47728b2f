cmake_minimum_required(VERSION 3.25)
project(ellcone VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
option(ELLCONE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(ellcone_flags INTERFACE)
target_include_directories(ellcone_flags INTERFACE src include)
# Error bounds on doubles are derived for separately rounded operations.
target_compile_options(ellcone_flags INTERFACE -ffp-contract=off
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers -Werror)

add_subdirectory(src)
if(ELLCONE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
