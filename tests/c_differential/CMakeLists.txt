add_executable(c_driver driver.cpp)
target_link_libraries(c_driver PRIVATE ellcone_c_map ellcone_run ellcone_cfg fmt::fmt)
target_compile_options(c_driver PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(c_driver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(differential python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/differential.py ${PROJECT_BINARY_DIR})
add_test(NAME Differential.Corpus COMMAND ${differential} --corpus)
add_test(NAME Differential.Random COMMAND ${differential} --seeds 0 24)
add_test(NAME Differential.Analysis COMMAND ${differential} --seeds 1000 4 --size 1 --analyse)
