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

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(MSVC)
  set(warnings /W3 /utf-8)
else()
  set(warnings -Wall -Wextra)
endif()

# The matrices over finite fields know nothing of Python, so they can be tested alone.
file(GLOB matrix_sources CONFIGURE_DEPENDS kernel/matrix/*.cpp)
add_library(matrix OBJECT ${matrix_sources})
target_compile_options(matrix PUBLIC ${warnings})
target_link_libraries(matrix PUBLIC Threads::Threads)

add_executable(matrix_test EXCLUDE_FROM_ALL kernel/tests/matrix_test.cpp)
target_link_libraries(matrix_test PRIVATE matrix)

file(GLOB search_sources CONFIGURE_DEPENDS kernel/search/*.cpp kernel/start/*.cpp)
nanobind_add_module(_kernel NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS kernel/module.cpp ${search_sources})
target_link_libraries(_kernel PRIVATE matrix)

# Edmonds' search, for unit columns.
nanobind_add_module(_edmonds NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS kernel/matching/module.cpp)
target_compile_options(_edmonds PRIVATE ${warnings})

# Floats as exact decimals. The verifier loads this module, and no other.
nanobind_add_module(_decimals NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS kernel/decimals.cpp)
target_compile_options(_decimals PRIVATE ${warnings})
# The search for near and underpriced pairs of points.
nanobind_add_module(_nearby NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS nearby/module.cpp)
target_compile_options(_nearby PRIVATE ${warnings})

# The graph loops of Steiner trees: one translation unit, and nothing of the parity kernel but its conversions.
nanobind_add_module(_steiner NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS steiner/module.cpp)
target_compile_options(_steiner PRIVATE ${warnings})

install(TARGETS _kernel _edmonds _decimals _steiner _nearby LIBRARY DESTINATION matroid_parity)
