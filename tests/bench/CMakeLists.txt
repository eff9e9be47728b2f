# The peer of tests/bench/run, which installs PPL. Nothing else builds or links it.
add_executable(bench_polyhedra polyhedra.cpp)
target_link_libraries(bench_polyhedra PRIVATE ellcone_flags ppl gmpxx gmp)

# PPL 1.2's header omits two keywords that Clang, and so clang-tidy, insists on. So a mended copy is used.
find_file(ELLCONE_PPL_HEADER ppl.hh)
if(ELLCONE_PPL_HEADER)
  file(READ ${ELLCONE_PPL_HEADER} header)
  string(REPLACE "inline OR_Matrix<T>::Pseudo_Row<U>&" "inline typename OR_Matrix<T>::template Pseudo_Row<U>&"
    header "${header}")
  string(REPLACE "\nDeterminate<PSET>::Binary_Operator_Assign_Lifter<Binary_Operator_Assign>\n"
    "\ntypename Determinate<PSET>::template Binary_Operator_Assign_Lifter<Binary_Operator_Assign>\n"
    header "${header}")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/ppl.hh.new "${header}")
  file(COPY_FILE ${CMAKE_CURRENT_BINARY_DIR}/ppl.hh.new ${CMAKE_CURRENT_BINARY_DIR}/ppl.hh ONLY_IF_DIFFERENT)
  target_include_directories(bench_polyhedra SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endif()
