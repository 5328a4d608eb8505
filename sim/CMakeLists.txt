segsim_layer(segsim_sim FOLDERS . support mcu USES PkgConfig::CJSON m)

if(SEGSIM_TOOL AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/capture/CMakeLists.txt)
    add_subdirectory(capture)
endif()
