# sres_add_solver(<target> PROBLEM <file or built-in name> [OPTIONS <flags of sres gen>...])
#
# Adds an interface library whose header, <target>.h, is generated at build time, and again whenever
# the problem file, the options or sres change. SRES_EXECUTABLE is the program. Needs CMake 3.19.
#
# Written by `sres cmake`.
cmake_policy(VERSION 3.19)

# As a script, this file is the build step. Only sres knows which name it gives the header.
if(CMAKE_SCRIPT_MODE_FILE)
    execute_process(
        COMMAND "${SRES_EXECUTABLE}" gen "${PROBLEM}" ${OPTIONS} --emit c --force --json -o "${FOLDER}/solvers"
        OUTPUT_VARIABLE answer
        RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
        message(FATAL_ERROR "sres made no solver of ${PROBLEM}: ${status}")
    endif()
    string(JSON emitted GET "${answer}" emitted 0)
    file(READ "${emitted}" text)
    file(WRITE "${HEADER}" "${text}")
    return()
endif()

function(sres_add_solver target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" PROBLEM OPTIONS)
    if(NOT arg_PROBLEM OR arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "usage: sres_add_solver(<target> PROBLEM <problem> [OPTIONS <flags>...])")
    endif()
    find_program(SRES_EXECUTABLE sres REQUIRED)

    set(problem "${arg_PROBLEM}")
    set(sources "${SRES_EXECUTABLE}")
    get_filename_component(path "${problem}" ABSOLUTE)
    foreach(file IN ITEMS "${path}" "${path}.toml")
        if(EXISTS "${file}" AND NOT IS_DIRECTORY "${file}")
            set(problem "${file}")
            list(APPEND sources "${file}")
            break()
        endif()
    endforeach()

    set(folder "${CMAKE_CURRENT_BINARY_DIR}/sres/${target}")
    set(header "${folder}/include/${target}.h")
    file(MAKE_DIRECTORY "${folder}/include")
    add_custom_command(
        OUTPUT "${header}"
        COMMAND "${CMAKE_COMMAND}" "-DSRES_EXECUTABLE=${SRES_EXECUTABLE}" "-DPROBLEM=${problem}"
            "-DOPTIONS=${arg_OPTIONS}" "-DFOLDER=${folder}" "-DHEADER=${header}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
        DEPENDS ${sources}
        WORKING_DIRECTORY "${folder}"
        COMMENT "Generating the solver ${target}"
        VERBATIM)

    add_library(${target} INTERFACE "${header}")
    target_include_directories(${target} INTERFACE "${folder}/include")
    if(UNIX)
        target_link_libraries(${target} INTERFACE m)
    endif()
endfunction()
