# Writes the Lua files of FOLDER into the C file OUTPUT, so that the module needs no files beside it.
file(GLOB scripts "${FOLDER}/*.lua")
set(arrays "")
set(entries "")
foreach(script IN LISTS scripts)
    get_filename_component(name "${script}" NAME_WE)
    file(READ "${script}" bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    string(APPEND arrays "static const unsigned char ${name}_lua[] = {${bytes}};\n")
    string(APPEND entries "    {\"lippmann.${name}\", ${name}_lua, sizeof ${name}_lua},\n")
endforeach()
file(WRITE "${OUTPUT}"
    "#include \"binding.h\"\n${arrays}const Script lippmann_scripts[] = {\n${entries}    {0}};\n")
