cmake_minimum_required(VERSION 3.22)
project(stt_franka CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(sttlfd REQUIRED)
find_package(Threads REQUIRED)

# Everything but the arm, so that the tests can link a simulated one in its place.
add_library(stt-franka-logic OBJECT main.cpp record.cpp prepare.cpp run.cpp hand_driver.cpp hand_plan.cpp csv.cpp)
target_compile_options(stt-franka-logic PRIVATE -Wall -Wextra)
target_include_directories(stt-franka-logic PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(stt-franka-logic PUBLIC sttlfd::sttlfd Threads::Threads)

if(PROJECT_IS_TOP_LEVEL)
    find_package(Franka QUIET)
    if(NOT Franka_FOUND)
        message(FATAL_ERROR "stt-franka needs libfranka. Install the libfranka package that fits your robot's system version, "
                            "or add its folder to CMAKE_PREFIX_PATH.")
    endif()
    add_executable(stt-franka franka_arm.cpp)
    target_link_libraries(stt-franka PRIVATE stt-franka-logic Franka::Franka)
    install(TARGETS stt-franka)
endif()
