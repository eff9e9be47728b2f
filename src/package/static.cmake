# Loading shared libraries takes longer than analysing a small program, so ELLCONE_STATIC links what it can.
# In the programs that are installed and packaged, the libraries under the LGPL (GMP, MPFR, MPFI, quadmath) and
# the C library stay shared. build/ellcone takes those in too.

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

# Does nothing where an archive is missing.
function(ellcone_link_without_loader program)
  if(NOT TARGET fmt_inside OR "sdp" IN_LIST ELLCONE_CSDP_LIBRARIES OR NOT ANTLR4_RUNTIME MATCHES "\\.a$")
    return()
  endif()
  # With its frames registered, a static program sorts them all at the first exception. The header is sorted.
  set(CMAKE_REQUIRED_LINK_OPTIONS -static
    -Wl,--gc-sections,--eh-frame-hdr,--defsym=__register_frame_info=0,--defsym=__deregister_frame_info=0)
  set(CMAKE_REQUIRED_LIBRARIES mpfi mpfr gmpxx gmp ${ELLCONE_CSDP_LIBRARIES})
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("int main() { try { throw 0; } catch (int zero) { return zero; } }" ELLCONE_NEEDS_NO_LOADER)
  if(ELLCONE_NEEDS_NO_LOADER)
    target_link_options(${program} PRIVATE ${CMAKE_REQUIRED_LINK_OPTIONS})
    # The linker writes in small pieces, which Linux then caches, and maps at each start, a page at a time.
    if(CMAKE_OBJCOPY)
      set(file $<TARGET_FILE:${program}>)
      add_custom_command(TARGET ${program} POST_BUILD VERBATIM
        COMMAND ${CMAKE_OBJCOPY} ${file} ${file}.new COMMAND ${CMAKE_COMMAND} -E rename ${file}.new ${file})
    endif()
  endif()
endfunction()
