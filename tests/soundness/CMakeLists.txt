add_library(soundness_trials STATIC
  affine.cpp assertions.cpp generator.cpp machine_rules.cpp rules.cpp runs.cpp shrink.cpp trial.cpp watcher.cpp)
target_include_directories(soundness_trials PUBLIC ..)
target_compile_options(soundness_trials PUBLIC $<$<CONFIG:Release>:-O1>)
target_link_libraries(soundness_trials PUBLIC ellcone_api ellcone_check ellcone_run fmt::fmt)

add_executable(soundness main.cpp)
set_target_properties(soundness PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(soundness PRIVATE soundness_trials)

add_executable(test_soundness soundness_test.cpp)
target_link_libraries(test_soundness PRIVATE soundness_trials GTest::gtest_main)
gtest_discover_tests(test_soundness DISCOVERY_MODE PRE_TEST)

add_test(NAME Soundness.PlantedFaultsFitTheCode COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/plant_faults.py --check)
