# A parent project that breaks IEEE 754 arithmetic in each way that CMake offers. It does not optimise, so that calls
# of inline functions are left for the linker to resolve.
cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES CXX)

set(CMAKE_BUILD_TYPE Debug)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
string(APPEND CMAKE_CXX_FLAGS " -Ofast -ffinite-math-only")
set(CMAKE_CXX_FLAGS_DEBUG "-funsafe-math-optimizations -O0")
add_compile_options(-fno-fast-math -ffast-math -ffp-contract=fast)
add_link_options(-ffast-math)

include(FetchContent)
FetchContent_Declare(ellcone SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
FetchContent_MakeAvailable(ellcone)

add_executable(host main.cpp)
target_link_libraries(host PRIVATE ellcone::ellcone)
