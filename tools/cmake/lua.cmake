# The Lua module, with the library's scripts compiled in, and the command that hosts it.
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
pkg_check_modules(CMINPACK REQUIRED IMPORTED_TARGET cminpack)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)
if(LUA_VERSION VERSION_GREATER_EQUAL 5.5)
    message(FATAL_ERROR "Lippmann needs Lua 5.4, but found ${LUA_VERSION}. Install Lua 5.4 beside it.")
endif()
set(module_folder ${CMAKE_INSTALL_LIBDIR}/lippmann)
file(RELATIVE_PATH module_folder_from_command /${CMAKE_INSTALL_BINDIR} /${module_folder})

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS scripts/*.lua cases/*.lua cases/*.svg cases/*.csv)
add_custom_command(OUTPUT scripts.c DEPENDS ${scripts} tools/cmake/embed_scripts.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=scripts.c
        -P ${PROJECT_SOURCE_DIR}/tools/cmake/embed_scripts.cmake)
file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.c)
list(FILTER binding_sources EXCLUDE REGEX "/main\\.c$")
add_library(lippmann_binding OBJECT ${binding_sources} scripts.c)
target_include_directories(lippmann_binding PUBLIC bindings ${LUA_INCLUDE_DIRS})
target_compile_definitions(lippmann_binding PRIVATE MODULE_FOLDER="${module_folder_from_command}")
target_link_libraries(lippmann_binding PUBLIC lippmann_static PkgConfig::CJSON PkgConfig::EXPAT PkgConfig::CMINPACK
    lippmann_stb)

# Each holds the whole engine, so that it can be copied anywhere. They leave Lua itself to their host.
add_library(lippmann_module MODULE)
add_library(lippmann_lua SHARED)
foreach(library lippmann_module lippmann_lua)
    target_link_libraries(${library} PRIVATE lippmann_binding)
    target_link_options(${library} PRIVATE ${stays_loaded} $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>
        $<$<PLATFORM_ID:Darwin>:LINKER:-undefined,dynamic_lookup>)
endforeach()
set_target_properties(lippmann_module PROPERTIES OUTPUT_NAME lippmann PREFIX "")
set_target_properties(lippmann_lua PROPERTIES EXPORT_NAME lua VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(lippmann_lua INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
add_library(lippmann::lua ALIAS lippmann_lua)

add_executable(lippmann_command bindings/main.c)
target_link_libraries(lippmann_command PRIVATE lippmann_binding PkgConfig::LUA)
# The MPI module takes Lua from the command, which may hold it whole.
set_target_properties(lippmann_command PROPERTIES OUTPUT_NAME lippmann ENABLE_EXPORTS ON)

if(TARGET lippmann_team)
    add_library(lippmann_mpi MODULE bindings/mpi/mpi.c bindings/mpi/lockstep.c)
    target_include_directories(lippmann_mpi PRIVATE ${LUA_INCLUDE_DIRS} engine/include)
    target_link_libraries(lippmann_mpi PRIVATE lippmann_team MPI::MPI_C)
    target_link_options(lippmann_mpi PRIVATE $<$<PLATFORM_ID:Darwin>:LINKER:-undefined,dynamic_lookup>)
    set_target_properties(lippmann_mpi PROPERTIES PREFIX "")
endif()
