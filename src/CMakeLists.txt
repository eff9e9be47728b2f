# One library for each folder. A folder may include only from the layers that it names here.
function(ellcone_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(ellcone_${name} STATIC ${sources})
  target_link_libraries(ellcone_${name} PUBLIC ellcone_flags ${ARGN})
endfunction()

# Debian has fmt only as a shared library.
set(fmt_library fmt::fmt)
if(ELLCONE_STATIC AND fmt_VERSION MATCHES "^9\\.")
  add_library(fmt_inside STATIC package/fmt_inside.cpp)
  target_include_directories(fmt_inside SYSTEM PUBLIC $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
  set(fmt_library fmt_inside)
endif()

ellcone_layer(numeric gmpxx gmp)

ellcone_layer(json ${fmt_library} nlohmann_json::nlohmann_json)

add_subdirectory(../grammar ${PROJECT_BINARY_DIR}/grammar)
ellcone_layer(syntax ellcone_numeric)
target_link_libraries(ellcone_syntax PRIVATE ellcone_grammar)

ellcone_layer(cfg ellcone_syntax)

ellcone_layer(refinement ellcone_cfg)

ellcone_layer(proof ellcone_refinement ellcone_json)

# The checker takes only headers from proof, and nothing from the analysis.
ellcone_layer(check ellcone_refinement)
add_executable(ellcone-check check_cli/main.cpp)
target_link_libraries(ellcone-check PRIVATE ellcone_check)
target_compile_definitions(ellcone-check PRIVATE ELLCONE_VERSION="${PROJECT_VERSION}")
set_target_properties(ellcone-check PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
ellcone_link_statically(ellcone-check)

ellcone_layer(certify ellcone_proof mpfi mpfr gmp)

ellcone_layer(sdp ${ELLCONE_CSDP_LIBRARIES})

ellcone_layer(domain ellcone_certify ellcone_sdp Eigen3::Eigen)

ellcone_layer(shape ellcone_domain ${fmt_library})

ellcone_layer(run ellcone_syntax mpfi mpfr gmp)

ellcone_layer(witness ellcone_run ellcone_cfg)

ellcone_layer(polytope)

ellcone_layer(engine ellcone_polytope ellcone_shape ellcone_witness)

ellcone_layer(paper ellcone_engine)

ellcone_layer(query ellcone_engine)

ellcone_layer(api ellcone_query ellcone_paper)

ellcone_layer(report ellcone_numeric ellcone_json ${fmt_library} nlohmann_json::nlohmann_json)
target_compile_definitions(ellcone_report PUBLIC ELLCONE_VERSION="${PROJECT_VERSION}")

ellcone_layer(html ellcone_report Eigen3::Eigen)
file(GLOB page_styles CONFIGURE_DEPENDS html/assets/*.css)
file(GLOB page_scripts CONFIGURE_DEPENDS html/assets/*.js)
add_custom_command(OUTPUT html_assets.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=html_assets.cpp "-DSTYLES=${page_styles}" "-DSCRIPTS=${page_scripts}"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/html/embed.cmake
  DEPENDS html/embed.cmake ${page_styles} ${page_scripts})
target_sources(ellcone_html PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/html_assets.cpp)

ellcone_layer(c_map nlohmann_json::nlohmann_json)

ellcone_layer(c_replay ellcone_c_map ellcone_run ellcone_cfg ${fmt_library})

ellcone_layer(c_report ellcone_c_map ellcone_cfg ellcone_run)

add_subdirectory(cli)

if(ELLCONE_WITH_C)
  ellcone_layer(c_tree ellcone_c_map ellcone_numeric)

  add_subdirectory(c_reader)

  ellcone_layer(c_lowering ellcone_c_tree mpfi mpfr gmp)

  find_package(Threads REQUIRED)
  add_executable(ellcone-import c_import/main.cpp c_import/large_stack.cpp)
  target_link_libraries(ellcone-import PRIVATE ellcone_c_reader ellcone_c_lowering Threads::Threads)
  set_target_properties(ellcone-import PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  ellcone_link_statically(ellcone-import)
  if(ELLCONE_STATIC)
    # At a fixed address, Clang's large tables of pointers need no relocation at each start.
    target_link_options(ellcone-import PRIVATE -no-pie LINKER:--gc-sections)
  endif()
endif()
