# Script behind segsim_embed(): writes FILES to OUTPUT as C arrays.
set(arrays "")
set(rows "")
set(index 0)
foreach(path ${FILES})
    file(RELATIVE_PATH name ${BASE} ${path})
    file(READ ${path} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND arrays "static const unsigned char file${index}[] = {${bytes}0};\n")
    string(APPEND rows "    {\"${name}\", (const char *)file${index}, sizeof file${index} - 1},\n")
    math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT}
     "#include \"sim/support/asset.h\"\n${arrays}const asset_t ${SYMBOL}[] = {\n${rows}    {0, 0, 0},\n};\n")
