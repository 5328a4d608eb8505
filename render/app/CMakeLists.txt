segsim_layer(segsim_app FOLDERS . USES segsim_render PkgConfig::SDL2)
