option(ELLCONE_FUZZ "Link the fuzz targets with libFuzzer, which needs Clang" OFF)

# Without libFuzzer a target is still compiled, so that it keeps up with the code that it calls.
function(ellcone_fuzzer name layer)
  if(ELLCONE_FUZZ)
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${name}.cpp)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE ${layer})
endfunction()

ellcone_fuzzer(source ellcone_cfg)
ellcone_fuzzer(certificate ellcone_check)
