find_package(CLI11 REQUIRED)

add_library(ellcone_cli STATIC
  analyze_command.cpp arguments.cpp batch.cpp input.cpp output.cpp tool_command.cpp wire.cpp workers.cpp)
target_link_libraries(ellcone_cli PUBLIC ellcone_api ellcone_html ellcone_report PRIVATE CLI11::CLI11)

get_target_property(api_type ellcone_api TYPE)
if(api_type STREQUAL "STATIC_LIBRARY")
  add_executable(ellcone main.cpp)
  target_link_libraries(ellcone PRIVATE ellcone_cli)
  set_target_properties(ellcone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  ellcone_link_statically(ellcone)
else()
  set_target_properties(ellcone_cli PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
