# A project of its own that uses ellcone: an installed one, or with -DELLCONE_GIT=URL one that it fetches.
cmake_minimum_required(VERSION 3.25)
project(filter_bounds LANGUAGES CXX)

if(ELLCONE_GIT)
  include(FetchContent)
  FetchContent_Declare(ellcone GIT_REPOSITORY ${ELLCONE_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(ellcone)
else()
  find_package(ellcone 0.1 REQUIRED)
endif()

add_executable(filter_bounds main.cpp)
target_link_libraries(filter_bounds PRIVATE ellcone::ellcone)
