# Clang's headers are slow to compile, so the whole folder is one unit, and it is optimised only a little.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB common CONFIGURE_DEPENDS headers/common/*.h)
file(GLOB library CONFIGURE_DEPENDS headers/library/*.h)
list(APPEND common ${PROJECT_SOURCE_DIR}/include/ellcone.h)
add_custom_command(OUTPUT built_in_headers.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=built_in_headers.cpp "-DCOMMON=${common}" "-DLIBRARY=${library}"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${common} ${library})

add_library(ellcone_c_reader STATIC ${sources} built_in_headers.cpp)
set_target_properties(ellcone_c_reader PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(ellcone_c_reader PUBLIC ellcone_c_tree PRIVATE nlohmann_json::nlohmann_json ${ELLCONE_CLANG_LIBRARIES})
target_include_directories(ellcone_c_reader SYSTEM PRIVATE ${ELLCONE_CLANG_ROOT}/include)
target_compile_definitions(ellcone_c_reader PRIVATE ELLCONE_CLANG_RESOURCES="${ELLCONE_CLANG_RESOURCES}")
target_compile_options(ellcone_c_reader PRIVATE $<$<CONFIG:Release>:-O1>)
