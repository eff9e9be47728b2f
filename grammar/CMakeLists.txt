find_program(ANTLR4_TOOL antlr4 REQUIRED)
find_path(ANTLR4_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
# Static, because loading the shared runtime takes longer than analysing a small program.
find_library(ANTLR4_RUNTIME NAMES libantlr4-runtime.a antlr4-runtime REQUIRED)

# The 4.9 runtime's umbrella header takes in one that Clang rejects, and that no generated parser needs.
file(READ ${ANTLR4_INCLUDE_DIR}/antlr4-runtime.h umbrella)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" umbrella "${umbrella}")
file(CONFIGURE OUTPUT antlr4-runtime.h CONTENT "${umbrella}" @ONLY)

set(generated ImpLexer.cpp ImpLexer.h ImpParser.cpp ImpParser.h)
list(TRANSFORM generated PREPEND ${CMAKE_CURRENT_BINARY_DIR}/)
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${ANTLR4_TOOL} -Dlanguage=Cpp -Werror -no-listener -no-visitor -package ellcone::grammar
          -o ${CMAKE_CURRENT_BINARY_DIR} Imp.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS Imp.g4
  COMMENT "Generating the parser from Imp.g4"
  VERBATIM)

add_library(ellcone_grammar STATIC ${generated})
target_include_directories(ellcone_grammar SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR} ${ANTLR4_INCLUDE_DIR})
set_target_properties(ellcone_grammar PROPERTIES UNITY_BUILD OFF)
target_compile_options(ellcone_grammar PRIVATE -w -fno-char8_t ${ELLCONE_IEEE_OPTIONS})
target_link_libraries(ellcone_grammar PUBLIC ${ANTLR4_RUNTIME})
