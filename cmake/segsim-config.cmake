# find_package(segsim) gives segsim::segsim, the static library, and segsim::shared.

find_library(segsim_CJSON_LIBRARY cjson)
mark_as_advanced(segsim_CJSON_LIBRARY)
if(NOT segsim_CJSON_LIBRARY)
    set(segsim_FOUND FALSE)
    set(segsim_NOT_FOUND_MESSAGE "libsegsim needs cJSON (on Debian, libcjson-dev)")
    return()
endif()

if(NOT TARGET segsim::cjson)
    add_library(segsim::cjson UNKNOWN IMPORTED)
    set_target_properties(segsim::cjson PROPERTIES IMPORTED_LOCATION "${segsim_CJSON_LIBRARY}")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/segsim-targets.cmake")
