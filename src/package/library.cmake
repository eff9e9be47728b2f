# ellcone::ellcone, the public library: one archive of every layer below the API.

# Appends `target` and the layers that it links to the list named by `result`.
function(ellcone_collect_layers target result)
  if(NOT target MATCHES "^ellcone_" OR target IN_LIST ${result})
    return()
  endif()
  list(APPEND ${result} ${target})
  get_target_property(links ${target} INTERFACE_LINK_LIBRARIES)
  string(REGEX MATCHALL "ellcone_[a-z_]+" links "${links}")
  foreach(link IN LISTS links)
    if(TARGET ${link})
      ellcone_collect_layers(${link} ${result})
    endif()
  endforeach()
  set(${result} ${${result}} PARENT_SCOPE)
endfunction()

add_library(ellcone_library STATIC)
add_library(ellcone::ellcone ALIAS ellcone_library)
set(ellcone_layers)
ellcone_collect_layers(ellcone_api ellcone_layers)
foreach(layer IN LISTS ellcone_layers)
  get_target_property(type ${layer} TYPE)
  if(type STREQUAL "STATIC_LIBRARY")
    target_sources(ellcone_library PRIVATE $<TARGET_OBJECTS:${layer}>)
  endif()
endforeach()

include(GNUInstallDirs)
set(ELLCONE_LINKED_LIBRARIES antlr4-runtime sdp lapack blas mpfi mpfr gmpxx gmp fmt)
set_target_properties(ellcone_library PROPERTIES OUTPUT_NAME ellcone EXPORT_NAME ellcone LINKER_LANGUAGE CXX)
target_compile_features(ellcone_library INTERFACE cxx_std_20)
target_include_directories(ellcone_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ellcone_library INTERFACE ${ELLCONE_LINKED_LIBRARIES})

add_custom_command(TARGET ellcone_library POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -DARCHIVE=$<TARGET_FILE:ellcone_library> -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY}
    -P ${CMAKE_CURRENT_LIST_DIR}/private_inlines.cmake)
