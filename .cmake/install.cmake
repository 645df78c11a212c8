# A relocatable package that is the same on every architecture.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/eccmodes)

install(DIRECTORY include/eccmodes TYPE INCLUDE)
install(TARGETS eccmodes EXPORT eccmodes-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT eccmodes-targets NAMESPACE eccmodes:: DESTINATION ${package_dir})

# Later releases keep the interface, so any newer version will do.
write_basic_package_version_file(eccmodes-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES .cmake/eccmodes-config.cmake .cmake/boost_math.cmake .cmake/compiled.cmake .cmake/compiled.cpp
              ${PROJECT_BINARY_DIR}/eccmodes-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(.cmake/eccmodes.pc.in eccmodes.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/eccmodes.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
install(FILES LICENSE TYPE DOC)
