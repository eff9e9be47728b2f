# cmake --install, and the .deb packages that cpack makes from it.
include(CMakePackageConfigHelpers)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "ellcone maintainers")
set(CPACK_PACKAGE_VENDOR "ellcone maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME ellcone)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "Proves ranges and assertions for filters, controllers and other loops
in the .imp language, and checks its certificates with a second program.
To analyse C, add ellcone-c. The other suggested packages are needed only
to link the C++ library.")
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "ellcone-c, libantlr4-runtime-dev, libsdp-dev, liblapack-dev, libblas-dev, \
libmpfi-dev, libmpfr-dev, libgmp-dev, libfmt-dev")

install(TARGETS ellcone_installed ellcone-check)
install(FILES docs/ellcone.1 docs/ellcone-check.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(TARGETS ellcone_library EXPORT ellconeTargets)
install(DIRECTORY include/ellcone TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC PATTERN "*.1" EXCLUDE)
install(DIRECTORY examples TYPE DOC FILES_MATCHING PATTERN "*.imp" PATTERN "*.[ch]" PATTERN api EXCLUDE)

# The programs contain code of other libraries, whose licences ask that their notices go with it.
function(ellcone_install_notices component)
  foreach(package IN LISTS ARGN)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party COMPONENT ${component}
      RENAME ${package}.copyright OPTIONAL)
  endforeach()
endfunction()
ellcone_install_notices(main
  libantlr4-runtime-dev libsdp-dev liblapack-dev libeigen3-dev libcli11-dev nlohmann-json3-dev libfmt-dev)

# The importer is a package of its own, so that those who have no C need nothing of Clang's.
if(ELLCONE_WITH_C)
  set(CPACK_DEBIAN_C_PACKAGE_NAME ellcone-c)
  set(CPACK_DEBIAN_C_DESCRIPTION "Lets ellcone analyse C, which it translates with Clang's front end.")
  # The last two hold the headers that a C file includes.
  set(CPACK_DEBIAN_C_PACKAGE_DEPENDS "ellcone (= ${PROJECT_VERSION}), libclang-common-14-dev, libc6-dev")
  install(TARGETS ellcone-import COMPONENT c)
  install(FILES include/ellcone.h TYPE INCLUDE COMPONENT c)
  ellcone_install_notices(c libclang-14-dev)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ellcone)
configure_file(src/package/ellconeConfig.cmake.in package/ellconeConfig.cmake @ONLY)
write_basic_package_version_file(package/ellconeConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT ellconeTargets NAMESPACE ellcone:: DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
