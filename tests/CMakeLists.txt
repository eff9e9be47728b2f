find_package(GTest REQUIRED)
include(GoogleTest)

# tests/NAME holds the tests of src/NAME.
function(ellcone_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(sources)
    add_executable(test_${name} ${sources})
    target_include_directories(test_${name} PRIVATE .)
    target_compile_definitions(test_${name} PRIVATE ELLCONE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test_${name} PRIVATE ellcone_${name} GTest::gtest_main ${ARGN})
    # Tests take longer to compile than to run.
    target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST)
  endif()
endfunction()

ellcone_tests(numeric)

ellcone_tests(syntax)

ellcone_tests(cfg ellcone_run ellcone_certify)

ellcone_tests(refinement)

ellcone_tests(check ellcone_api)
target_compile_definitions(test_check PRIVATE ELLCONE_CHECK="$<TARGET_FILE:ellcone-check>")
add_dependencies(test_check ellcone-check)
add_test(NAME Stored COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/check/stored_test.py ${PROJECT_BINARY_DIR})

ellcone_tests(certify)

ellcone_tests(sdp)

ellcone_tests(domain)

ellcone_tests(shape)

# The interpreter's folder cannot be tests/run, which is the script that runs them all.
add_library(ellcone_interpreter ALIAS ellcone_run)
ellcone_tests(interpreter)

ellcone_tests(witness)

ellcone_tests(polytope)

ellcone_tests(engine)

ellcone_tests(paper ellcone_api ellcone_check)

ellcone_tests(api ellcone_check fmt::fmt nlohmann_json::nlohmann_json)

# Debian's SciPy belongs to Debian's Python, which need not be the first on the path.
add_test(NAME Filters.RealDesigns
  COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/designs/designs_test.py ${PROJECT_BINARY_DIR}/ellcone)

add_test(NAME Layers COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/layers/layers_test.py)

ellcone_tests(html)
add_test(NAME Page.InBrowser
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/html/browser_test.py ${PROJECT_BINARY_DIR}/ellcone)
set_tests_properties(Page.InBrowser PROPERTIES SKIP_RETURN_CODE 77)

foreach(name verdicts tutorial)
  add_test(NAME Examples.${name}
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/examples/${name}_test.py ${PROJECT_BINARY_DIR}/ellcone)
endforeach()

ellcone_tests(report ellcone_syntax)

ellcone_tests(c_tree)

ellcone_tests(c_map)

ellcone_tests(c_report ellcone_api)

ellcone_tests(cli)
set(command_line_groups Usage Files Reports Tools Translator)
if(TARGET ellcone-import)
  list(APPEND command_line_groups C)
endif()
foreach(group IN LISTS command_line_groups)
  add_test(NAME CommandLine.${group}
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/cli/end_to_end.py ${PROJECT_BINARY_DIR}/ellcone ${group})
endforeach()

if(ELLCONE_WITH_C)
  ellcone_tests(c_reader)
  add_test(NAME Importer COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/c_import/program_test.py
    $<TARGET_FILE:ellcone-import>)

  set(c_lowering ${CMAKE_CURRENT_SOURCE_DIR}/c_lowering)
  add_test(NAME C.Corpus
    COMMAND python3 ${c_lowering}/verdicts_test.py ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/c)
  add_test(NAME C.Programs COMMAND python3 ${c_lowering}/verdicts_test.py ${PROJECT_BINARY_DIR} ${c_lowering}/programs)
  add_test(NAME C.Refusals COMMAND python3 ${c_lowering}/refusals_test.py ${PROJECT_BINARY_DIR})
  foreach(page README.md docs/c.md)
    add_test(NAME Examples.${page} COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/examples/tutorial_test.py
      ${PROJECT_BINARY_DIR}/ellcone --page ${PROJECT_SOURCE_DIR}/${page})
  endforeach()
  add_test(NAME C.Ranges COMMAND python3 ${c_lowering}/ranges_test.py ${PROJECT_BINARY_DIR})
endif()

add_subdirectory(bench EXCLUDE_FROM_ALL)

add_subdirectory(soundness)

# tests/compiled compares with the same programs in C.
find_program(ELLCONE_GCC gcc)
if(ELLCONE_GCC)
  add_library(ellcone_compiled ALIAS ellcone_api)
  ellcone_tests(compiled ellcone_run fmt::fmt)
  target_compile_definitions(test_compiled PRIVATE ELLCONE_GCC="${ELLCONE_GCC}")
  add_subdirectory(c_differential)
  foreach(group Kinds Inputs Projects Limits Corpus)
    add_test(NAME Replay.${group}
      COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/c_replay/replay_test.py ${PROJECT_BINARY_DIR}/ellcone ${group})
  endforeach()
endif()

add_subdirectory(fuzz)

add_executable(example_api ../examples/api/main.cpp)
target_link_libraries(example_api PRIVATE ellcone::ellcone)
add_test(NAME Library.Example COMMAND example_api)

add_executable(fast_math_host packaging/host/main.cpp)
target_compile_options(fast_math_host PRIVATE -O0 -ffast-math)
target_link_options(fast_math_host PRIVATE -ffast-math)
target_link_libraries(fast_math_host PRIVATE ellcone::ellcone)
add_test(NAME Library.FastMathHost COMMAND fast_math_host)
add_test(NAME Library.HostFlags COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/packaging/flags_test.py
  ${CMAKE_COMMAND} ${CMAKE_CXX_COMPILER} $<TARGET_FILE:ellcone_library>)
