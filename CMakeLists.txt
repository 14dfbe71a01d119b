cmake_minimum_required(VERSION 3.21)
project(lippmann VERSION 0.1.0 LANGUAGES C
    DESCRIPTION "Two-phase electrohydrodynamics and electrowetting, by a lattice Boltzmann method")

option(LIPPMANN_LUA "Build the Lua module and the command" ${PROJECT_IS_TOP_LEVEL})
option(LIPPMANN_MPI "Let runs and sweeps use mpirun, if MPI is found" ON)
option(LIPPMANN_WERROR "Treat warnings as errors" OFF)
option(LIPPMANN_SANITIZE "Build with ASan and UBSan" OFF)
option(LIPPMANN_TESTS "Build the tests; tools/test names what they need" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
    $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed> $<$<BOOL:${LIPPMANN_WERROR}>:-Werror>
    $<$<CONFIG:>:-O3>) # a host project with no build type still wants a fast engine
if(LIPPMANN_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_compile_options(${sanitizers} -g -O2 -DLIPPMANN_SANITIZED)
    add_link_options(${sanitizers})
    # stb's JPEG writer shifts bits out of an int, which both compilers define.
    set_source_files_properties(engine/render/encode.c PROPERTIES COMPILE_OPTIONS -fno-sanitize=shift-base)
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
find_path(STB_INCLUDE_DIR stb_truetype.h REQUIRED PATH_SUFFIXES stb)
find_library(STB_LIBRARY stb)
add_library(lippmann_stb INTERFACE)
target_include_directories(lippmann_stb SYSTEM INTERFACE ${STB_INCLUDE_DIR})
if(STB_LIBRARY)
    set(stb_flag -lstb)
    target_link_libraries(lippmann_stb INTERFACE ${STB_LIBRARY})
else() # most systems have only its headers
    file(CONFIGURE OUTPUT stb.c CONTENT "#include <stb_truetype.h>\n#include <stb_image.h>\n")
    set(stb_source ${PROJECT_BINARY_DIR}/stb.c)
    set_source_files_properties(${stb_source} PROPERTIES
        COMPILE_OPTIONS -w COMPILE_DEFINITIONS "STB_TRUETYPE_IMPLEMENTATION;STB_IMAGE_IMPLEMENTATION")
    add_library(lippmann_stb_code STATIC ${stb_source})
    target_include_directories(lippmann_stb_code PRIVATE ${STB_INCLUDE_DIR})
    target_link_libraries(lippmann_stb INTERFACE lippmann_stb_code)
endif()
find_file(LIPPMANN_FONT DejaVuSans.ttf REQUIRED DOC "The TrueType font of figures"
    PATHS /usr/share/fonts /usr/local/share/fonts /Library/Fonts $ENV{HOME}/Library/Fonts
    PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts truetype TTF)

# The engine. The two -fno flags let loops with selects and roots vectorise; they change no result.
add_library(lippmann_settings INTERFACE)
target_include_directories(lippmann_settings INTERFACE engine engine/include)
target_compile_definitions(lippmann_settings INTERFACE
    LIPPMANN_VERSION="${PROJECT_VERSION}" LIPPMANN_FONT="${LIPPMANN_FONT}" LIPPMANN_DEBUG=$<CONFIG:Debug>)
target_compile_options(lippmann_settings INTERFACE -fno-math-errno -fno-trapping-math)
# objcopy cannot hide the static library's inner functions in objects that are built for LTO.
target_compile_options(lippmann_settings INTERFACE -fno-lto)
target_link_libraries(lippmann_settings INTERFACE OpenMP::OpenMP_C lippmann_stb ZLIB::ZLIB m)

file(GLOB engine_sources CONFIGURE_DEPENDS engine/*/*.c)
set(kernel_sources ${engine_sources})
list(FILTER engine_sources EXCLUDE REGEX "/kernels\\.c$")
list(FILTER kernel_sources INCLUDE REGEX "/kernels\\.c$")
add_library(lippmann_engine OBJECT ${engine_sources} ${stb_source})
target_link_libraries(lippmann_engine PRIVATE lippmann_settings)
set(engine_objects $<TARGET_OBJECTS:lippmann_engine>)

function(add_kernels simd lanes)
    foreach(dimensions 2 3)
        set(kernels lippmann_${simd}_${dimensions})
        add_library(${kernels} OBJECT ${kernel_sources})
        target_compile_definitions(${kernels} PRIVATE SIMD=${simd} LANES=${lanes} DIMENSIONS=${dimensions})
        target_compile_options(${kernels} PRIVATE -ffp-contract=fast ${ARGN})
        # Poisoning each inlined function's vectors would keep them all out of the registers.
        target_compile_options(${kernels} PRIVATE
            $<$<BOOL:${LIPPMANN_SANITIZE}>:-fno-sanitize-address-use-after-scope>)
        target_link_libraries(${kernels} PRIVATE lippmann_settings)
        list(APPEND engine_objects $<TARGET_OBJECTS:${kernels}>)
        # Only the sweep and the solver differ in three dimensions.
        list(FILTER kernel_sources INCLUDE REGEX "/(fused|poisson)/kernels\\.c$")
    endforeach()
    set(engine_objects ${engine_objects} PARENT_SCOPE)
endfunction()
add_kernels(baseline 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    add_kernels(avx2 4 -mavx2 -mfma)
    add_kernels(avx512 8 -mavx512f -mavx512dq -mavx512vl -mfma)
endif()

add_library(lippmann SHARED ${engine_objects})
target_link_libraries(lippmann PRIVATE $<BUILD_INTERFACE:lippmann_settings>)
set_target_properties(lippmann PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

# The archive holds one object, in which all but the public functions are local.
add_custom_command(OUTPUT engine.o DEPENDS ${engine_objects} COMMAND_EXPAND_LISTS VERBATIM
    COMMAND ${CMAKE_LINKER} -r -o engine.o ${engine_objects}
    COMMAND $<IF:$<BOOL:${CMAKE_OBJCOPY}>,${CMAKE_OBJCOPY},true> --localize-hidden engine.o)
add_library(lippmann_static STATIC engine.o)
add_dependencies(lippmann_static lippmann)
target_link_libraries(lippmann_static INTERFACE $<LINK_ONLY:OpenMP::OpenMP_C> ${stb_flag} z m)
set_target_properties(lippmann_static PROPERTIES OUTPUT_NAME lippmann EXPORT_NAME static LINKER_LANGUAGE C)

foreach(library lippmann lippmann_static)
    target_include_directories(${library} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
add_library(lippmann::lippmann ALIAS lippmann)
add_library(lippmann::static ALIAS lippmann_static)

# Closing a Lua state unloads its modules, but OpenMP's idle threads are still running their code.
set(stays_loaded $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
target_link_options(lippmann PRIVATE ${stays_loaded})

# Only this library and the Lua module beside it need MPI.
if(LIPPMANN_MPI)
    find_package(MPI QUIET COMPONENTS C)
endif()
if(LIPPMANN_MPI AND MPI_C_FOUND)
    add_library(lippmann_team STATIC bindings/mpi/team.c)
    target_include_directories(lippmann_team PRIVATE engine engine/include PUBLIC
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings/mpi> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(lippmann_team PRIVATE $<BUILD_INTERFACE:MPI::MPI_C>)
    set_target_properties(lippmann_team PROPERTIES OUTPUT_NAME lippmann_mpi EXPORT_NAME mpi)
    add_library(lippmann::mpi ALIAS lippmann_team)
endif()

if(LIPPMANN_LUA)
    include(tools/cmake/lua.cmake)
    include(tools/cmake/python.cmake)
endif()
include(tools/cmake/install.cmake)
if(LIPPMANN_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
