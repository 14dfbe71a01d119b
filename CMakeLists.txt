cmake_minimum_required(VERSION 3.21)
project(lippmann VERSION 0.1.0 LANGUAGES C)

option(LIPPMANN_WERROR "Treat warnings as errors" OFF)
option(LIPPMANN_TESTS "Build the tests, which need cmocka, busted and LuaJIT" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
    $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed> $<$<BOOL:${LIPPMANN_WERROR}>:-Werror>)

find_package(OpenMP REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)

# The engine. The two -fno flags let loops with selects and roots vectorise; they change no result.
add_library(engine_settings INTERFACE)
target_include_directories(engine_settings INTERFACE engine engine/include)
target_compile_definitions(engine_settings INTERFACE LIPPMANN_VERSION="${PROJECT_VERSION}")
target_compile_options(engine_settings INTERFACE -fno-math-errno -fno-trapping-math)
target_link_libraries(engine_settings INTERFACE OpenMP::OpenMP_C PkgConfig::STB m)

file(GLOB engine_sources CONFIGURE_DEPENDS engine/*/*.c)
list(FILTER engine_sources EXCLUDE REGEX "/kernels\\.c$")
add_library(engine OBJECT ${engine_sources})
target_link_libraries(engine PRIVATE engine_settings)
add_library(lippmann SHARED $<TARGET_OBJECTS:engine>)
target_include_directories(lippmann PUBLIC engine/include)
target_link_libraries(lippmann PRIVATE engine_settings)

function(add_kernels simd lanes)
    add_library(kernels_${simd} OBJECT engine/sweep/kernels.c engine/lattices/kernels.c)
    target_compile_definitions(kernels_${simd} PRIVATE SIMD=${simd} LANES=${lanes})
    target_compile_options(kernels_${simd} PRIVATE -ffp-contract=fast ${ARGN})
    target_link_libraries(kernels_${simd} PRIVATE engine_settings)
    target_sources(lippmann PRIVATE $<TARGET_OBJECTS:kernels_${simd}>)
endfunction()
add_kernels(baseline 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    add_kernels(avx2 4 -mavx2 -mfma)
    add_kernels(avx512 8 -mavx512f -mavx512dq -mavx512vl -mfma)
endif()

# The Lua module, with the library's scripts compiled in, and the command that hosts it.
file(GLOB scripts CONFIGURE_DEPENDS scripts/lippmann/*.lua)
add_custom_command(OUTPUT scripts.c DEPENDS ${scripts} bindings/embed_scripts.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/scripts/lippmann -DOUTPUT=scripts.c
        -P ${PROJECT_SOURCE_DIR}/bindings/embed_scripts.cmake)
add_library(binding OBJECT bindings/convert.c bindings/json.c bindings/mask.c bindings/module.c
    bindings/simulation.c bindings/system.c scripts.c)
target_include_directories(binding PUBLIC bindings ${LUA_INCLUDE_DIRS})
target_link_libraries(binding PUBLIC lippmann PkgConfig::CJSON PkgConfig::STB m)

add_library(lua_module MODULE)
target_link_libraries(lua_module PRIVATE binding)
set_target_properties(lua_module PROPERTIES OUTPUT_NAME lippmann PREFIX "")
# Closing a Lua state unloads its modules, but OpenMP's idle threads are still running their code.
target_link_options(lua_module PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)

add_executable(command bindings/main.c)
target_link_libraries(command PRIVATE binding PkgConfig::LUA)
set_target_properties(command PROPERTIES OUTPUT_NAME lippmann)

if(LIPPMANN_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
