segsim_layer(segsim_capture FOLDERS . USES segsim_sim PkgConfig::LIBZIP)
