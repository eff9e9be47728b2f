find_package(CLI11 REQUIRED)

add_library(ellcone_cli STATIC
  analyze_command.cpp arguments.cpp batch.cpp input.cpp output.cpp tool_command.cpp wire.cpp workers.cpp)
target_link_libraries(ellcone_cli PUBLIC ellcone_api ellcone_html ellcone_report PRIVATE CLI11::CLI11)

add_executable(ellcone main.cpp)
target_link_libraries(ellcone PRIVATE ellcone_cli)
set_target_properties(ellcone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
ellcone_link_statically(ellcone)
if(ELLCONE_STATIC AND fmt_VERSION MATCHES "^9\\.")
  target_sources(ellcone PRIVATE ../package/fmt_inside.cpp)
endif()
