find_package(CLI11 REQUIRED)

add_library(ellcone_cli STATIC
  analyze_command.cpp arguments.cpp batch.cpp c_analysis.cpp c_tools.cpp failed_allocation.cpp importer.cpp
  input.cpp output.cpp replay.cpp restart.cpp subprocess.cpp tool_command.cpp wire.cpp workers.cpp)
target_link_libraries(ellcone_cli PUBLIC ellcone_api ellcone_c_replay ellcone_c_report ellcone_html ellcone_report PRIVATE CLI11::CLI11)

add_library(ellcone_main OBJECT main.cpp)
target_link_libraries(ellcone_main PUBLIC ellcone_cli)

# The program twice, as static.cmake explains: build/ellcone, and the one to install and pass on.
foreach(program ellcone ellcone_installed)
  add_executable(${program})
  target_link_libraries(${program} PRIVATE ellcone_main)
  ellcone_link_statically(${program})
endforeach()
set_target_properties(ellcone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(ellcone_installed PROPERTIES OUTPUT_NAME ellcone)
ellcone_link_without_loader(ellcone)
