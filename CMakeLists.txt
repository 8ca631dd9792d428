cmake_minimum_required(VERSION 3.25)
project(matroid_parity LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS kernel/matrix/*.cpp kernel/search/*.cpp)
nanobind_add_module(_kernel NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS kernel/module.cpp ${sources})
target_link_libraries(_kernel PRIVATE Threads::Threads)
if(MSVC)
  target_compile_options(_kernel PRIVATE /W3 /utf-8)
else()
  target_compile_options(_kernel PRIVATE -Wall -Wextra)
endif()

install(TARGETS _kernel LIBRARY DESTINATION matroid_parity)
