# Sets ELLCONE_IEEE_OPTIONS, which undo the options that break IEEE 754 arithmetic. They come last on the command
# line, so they win over a parent project's flags and over CXXFLAGS.

set(given_flags "${CMAKE_CXX_FLAGS} ${CMAKE_EXE_LINKER_FLAGS}")
foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER "${configuration}" configuration)
  string(APPEND given_flags " ${CMAKE_CXX_FLAGS_${configuration}} ${CMAKE_EXE_LINKER_FLAGS_${configuration}}")
endforeach()

set(ELLCONE_IEEE_OPTIONS)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION
    AND NOT given_flags MATCHES "-Ofast|math|-ffp-|-fno-honor|-fno-signed-zeros|-fsingle-precision|-fapprox|-flto")
  return()
endif()

# Link-time optimisation would compile our code again, together with the host's.
set(options -fno-fast-math -fno-unsafe-math-optimizations -fno-finite-math-only -fno-associative-math
  -fno-reciprocal-math -fsigned-zeros -ffp-contract=off -fno-lto)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  list(APPEND options -fno-single-precision-constant -fno-cx-limited-range -fno-allow-store-data-races)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND options -mfpmath=sse)
endif()
# As one group, because CMake drops an option that the parent has already given.
list(JOIN options " " options)
set(ELLCONE_IEEE_OPTIONS "SHELL:${options} -include \"${PROJECT_SOURCE_DIR}/src/numeric/ieee.hpp\"")

target_compile_options(ellcone_flags INTERFACE ${ELLCONE_IEEE_OPTIONS})
# Our own programs must not get the start-up code that flushes subnormals. Only a later -O cancels -Ofast.
target_link_options(ellcone_flags INTERFACE "SHELL:-O2 -fno-fast-math -fno-unsafe-math-optimizations")
