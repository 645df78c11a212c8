# The optional target eccmodes::compiled. It is built only if something links it, and then with that project's own
# compiler and flags, so an installed package stays the same on every architecture.
get_property(eccmodes_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(NOT TARGET eccmodes_compiled AND CXX IN_LIST eccmodes_languages)
  add_library(eccmodes_compiled STATIC EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/compiled.cpp)
  add_library(eccmodes::compiled ALIAS eccmodes_compiled)
  target_link_libraries(eccmodes_compiled PUBLIC eccmodes::eccmodes)
  target_compile_definitions(eccmodes_compiled INTERFACE ECCMODES_DETAIL_PREBUILT)
  set_target_properties(eccmodes_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
endif()
