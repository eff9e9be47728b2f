# Finds Clang 14 for the C importer, and sets ELLCONE_WITH_C. Clang's own CMake package is not used, since it
# fails unless every one of Clang's tools is installed.
set(ELLCONE_C AUTO CACHE STRING "Build the C importer: ON, OFF, or AUTO for where Clang 14's files are found")
set(ELLCONE_CLANG_ROOT /usr/lib/llvm-14 CACHE PATH "Where Clang 14 and LLVM 14 are installed")

# It holds Clang's own <stddef.h>, <float.h> and so on, which the importer reads when it runs.
file(GLOB ELLCONE_CLANG_RESOURCES ${ELLCONE_CLANG_ROOT}/lib/clang/14.*.*)

# Loading the shared libraries takes several times as long as translating a harness.
if(ELLCONE_STATIC)
  set(ELLCONE_CLANG_LIBRARIES
    clangTooling clangFrontend clangDriver clangParse clangSerialization clangSema clangAnalysis clangASTMatchers
    clangEdit clangAST clangLex clangBasic
    LLVMFrontendOpenMP LLVMScalarOpts LLVMInstCombine LLVMAggressiveInstCombine LLVMTransformUtils LLVMAnalysis
    LLVMProfileData LLVMDebugInfoDWARF LLVMObject LLVMTextAPI LLVMMCParser LLVMMC LLVMDebugInfoCodeView
    LLVMBitReader LLVMCore LLVMRemarks LLVMBitstreamReader LLVMBinaryFormat LLVMOption LLVMSupport LLVMDemangle)
  list(TRANSFORM ELLCONE_CLANG_LIBRARIES REPLACE ".+" "${ELLCONE_CLANG_ROOT}/lib/lib\\0.a")
else()
  set(ELLCONE_CLANG_LIBRARIES ${ELLCONE_CLANG_ROOT}/lib/libclang-cpp.so ${ELLCONE_CLANG_ROOT}/lib/libLLVM.so)
endif()

set(found ${ELLCONE_C})
foreach(path ${ELLCONE_CLANG_LIBRARIES} ${ELLCONE_CLANG_ROOT}/include/clang/AST/Expr.h
    ${ELLCONE_CLANG_ROOT}/include/llvm/ADT/APInt.h ${ELLCONE_CLANG_RESOURCES}/include/stddef.h)
  if(found AND NOT EXISTS ${path})
    if(NOT ELLCONE_C STREQUAL "AUTO")
      message(FATAL_ERROR "ELLCONE_C needs ${path}. Install libclang-cpp14-dev, libclang-14-dev and llvm-14-dev.")
    endif()
    set(found OFF)
  endif()
endforeach()
if(found)
  set(found ON)
endif()
# It is in the cache so that the scripts can see whether build/ was configured before Clang was installed.
set(ELLCONE_WITH_C ${found} CACHE INTERNAL "Whether the C importer is built")

if(ELLCONE_STATIC)
  # LLVM's archives need zlib and terminfo. Debian's llvm-14-dev brings the files to link only the second.
  list(APPEND ELLCONE_CLANG_LIBRARIES -l:libz.so.1 tinfo)
endif()
