# cmake --install, and the .deb that cpack makes from it.
include(CMakePackageConfigHelpers)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "ellcone maintainers")
set(CPACK_PACKAGE_VENDOR "ellcone maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Proves ranges and assertions for filters, controllers and other loops
in the .imp language, and checks its certificates with a second program.
The suggested packages are needed only to link the C++ library.")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libantlr4-runtime-dev, libsdp-dev, liblapack-dev, libblas-dev, libmpfi-dev, libmpfr-dev, libgmp-dev, libfmt-dev")

install(TARGETS ellcone_installed ellcone-check)
install(FILES docs/ellcone.1 docs/ellcone-check.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(TARGETS ellcone_library EXPORT ellconeTargets)
install(DIRECTORY include/ellcone TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC PATTERN "*.1" EXCLUDE)
install(DIRECTORY examples TYPE DOC FILES_MATCHING PATTERN "*.imp" PATTERN api EXCLUDE)

# The programs contain code of these libraries, whose licences ask that their notices go with it.
foreach(package libantlr4-runtime-dev libsdp-dev liblapack-dev libeigen3-dev libcli11-dev nlohmann-json3-dev libfmt-dev)
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party RENAME ${package}.copyright OPTIONAL)
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ellcone)
configure_file(src/package/ellconeConfig.cmake.in package/ellconeConfig.cmake @ONLY)
write_basic_package_version_file(package/ellconeConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT ellconeTargets NAMESPACE ellcone:: DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
