# The outside programs that the ROS 2 and Franka tests talk to. Point STT_PEERS at the build folder.
cmake_minimum_required(VERSION 3.22)
project(stt_peers CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Threads REQUIRED)
find_program(FASTDDSGEN fastddsgen REQUIRED)
set(generated ${CMAKE_BINARY_DIR}/messages.cxx ${CMAKE_BINARY_DIR}/messagesPubSubTypes.cxx)
add_custom_command(
    OUTPUT ${generated}
    COMMAND ${FASTDDSGEN} -replace -cs -d ${CMAKE_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/messages.idl
    DEPENDS messages.idl)
add_executable(fast_dds_peer fast_dds_peer.cpp ros2_control.cpp ${generated})
target_include_directories(fast_dds_peer SYSTEM PRIVATE ${CMAKE_BINARY_DIR})
target_link_libraries(fast_dds_peer PRIVATE fastrtps fastcdr Threads::Threads)

# Needs the published C library: add its folder to CMAKE_PREFIX_PATH.
find_package(sttlfd REQUIRED)
add_subdirectory(../../integrations/franka franka)
add_executable(stt-franka-simulated socket_arm.cpp)
target_link_libraries(stt-franka-simulated PRIVATE stt-franka-logic)

# The real stt-franka, against the headers and the library in STT_LIBFRANKA. It is never run, so the libraries which that one
# needs in turn may be missing.
if(DEFINED ENV{STT_LIBFRANKA})
    add_executable(stt-franka-linked ../../integrations/franka/franka_arm.cpp)
    target_compile_options(stt-franka-linked PRIVATE -Wall -Wextra -Werror)
    target_include_directories(stt-franka-linked SYSTEM PRIVATE $ENV{STT_LIBFRANKA}/include)
    target_link_libraries(stt-franka-linked PRIVATE stt-franka-logic $ENV{STT_LIBFRANKA}/lib/libfranka.so)
    target_link_options(stt-franka-linked PRIVATE -Wl,--allow-shlib-undefined)
endif()
