pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_program(LUA_PROGRAM NAMES lua5.4 lua REQUIRED)
find_program(BUSTED_PROGRAM busted REQUIRED)
find_program(LUAJIT_PROGRAM luajit REQUIRED)

function(add_c_test name)
    add_executable(${name}_test ${name}_test.c ${ARGN})
    target_link_libraries(${name}_test PRIVATE lippmann engine_settings PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND ${name}_test)
endfunction()
add_c_test(interface)
add_c_test(picture)
add_c_test(multigrid "$<FILTER:$<TARGET_OBJECTS:engine>,INCLUDE,/(multigrid|grid|base)\\.c>")

add_test(NAME luajit_header COMMAND ${LUAJIT_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/luajit_header.lua
    ${PROJECT_SOURCE_DIR}/engine/include/lippmann.h $<TARGET_FILE:lippmann>)

# Specs run side by side, so each keeps to one thread unless it asks for more.
file(GLOB specs CONFIGURE_DEPENDS *_spec.lua)
foreach(spec IN LISTS specs)
    get_filename_component(name ${spec} NAME_WE)
    add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        COMMAND ${LUA_PROGRAM} ${BUSTED_PROGRAM} "--lpath=tests/?.lua;tools/?.lua"
            --cpath=${PROJECT_BINARY_DIR}/?.so ${spec})
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "LIPPMANN_COMMAND=$<TARGET_FILE:command>;OMP_NUM_THREADS=1;OMP_WAIT_POLICY=passive")
endforeach()
