# Loading shared libraries takes longer than analysing a small program, so ELLCONE_STATIC links what it can.
# The libraries under the LGPL (GMP, MPFR, MPFI, quadmath) and the C library always stay shared.

set(ELLCONE_CSDP_LIBRARIES sdp lapack blas)
if(ELLCONE_STATIC)
  find_library(ELLCONE_CSDP_ARCHIVE libsdp.a)
  # Debian's reference implementations: another provider's archive would need libraries of its own.
  find_library(ELLCONE_LAPACK_ARCHIVE lapack/liblapack.a)
  find_library(ELLCONE_BLAS_ARCHIVE blas/libblas.a)
  find_library(ELLCONE_FORTRAN_ARCHIVE libgfortran.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  find_library(ELLCONE_QUADMATH quadmath HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  if(ELLCONE_CSDP_ARCHIVE AND ELLCONE_LAPACK_ARCHIVE AND ELLCONE_BLAS_ARCHIVE AND ELLCONE_FORTRAN_ARCHIVE)
    set(ELLCONE_CSDP_LIBRARIES
      ${ELLCONE_CSDP_ARCHIVE} ${ELLCONE_LAPACK_ARCHIVE} ${ELLCONE_BLAS_ARCHIVE} ${ELLCONE_FORTRAN_ARCHIVE})
    if(ELLCONE_QUADMATH)
      list(APPEND ELLCONE_CSDP_LIBRARIES quadmath)
    endif()
  endif()
endif()

function(ellcone_link_statically program)
  if(ELLCONE_STATIC)
    target_link_options(${program} PRIVATE -static-libstdc++ -static-libgcc LINKER:--as-needed)
  endif()
endfunction()
