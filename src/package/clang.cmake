# Finds Clang 14 for the C importer, and sets ELLCONE_WITH_C. Clang's own CMake package is not used, since it
# fails unless every one of Clang's tools is installed.
set(ELLCONE_C AUTO CACHE STRING "Build the C importer: ON, OFF, or AUTO for where Clang 14's files are found")
set(ELLCONE_CLANG_ROOT /usr/lib/llvm-14 CACHE PATH "Where Clang 14 and LLVM 14 are installed")

set(ELLCONE_CLANG_LIBRARIES ${ELLCONE_CLANG_ROOT}/lib/libclang-cpp.so ${ELLCONE_CLANG_ROOT}/lib/libLLVM.so)
# It holds Clang's own <stddef.h>, <float.h> and so on, which the importer reads when it runs.
file(GLOB ELLCONE_CLANG_RESOURCES ${ELLCONE_CLANG_ROOT}/lib/clang/14.*)

set(ELLCONE_WITH_C OFF)
if(ELLCONE_C)
  set(ELLCONE_WITH_C ON)
  foreach(path ${ELLCONE_CLANG_LIBRARIES} ${ELLCONE_CLANG_RESOURCES}/include/stddef.h
      ${ELLCONE_CLANG_ROOT}/include/clang/AST/Expr.h ${ELLCONE_CLANG_ROOT}/include/llvm/ADT/APInt.h)
    if(NOT EXISTS ${path} AND ELLCONE_C STREQUAL "AUTO")
      set(ELLCONE_WITH_C OFF)
    elseif(NOT EXISTS ${path})
      message(FATAL_ERROR "ELLCONE_C needs ${path}. Install libclang-cpp14-dev, libclang-14-dev and llvm-14-dev.")
    endif()
  endforeach()
endif()
