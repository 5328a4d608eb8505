segsim_layer(segsim_sim FOLDERS . support mcu USES PkgConfig::CJSON m)

if(SEGSIM_TOOL)
    add_subdirectory(capture)
endif()
