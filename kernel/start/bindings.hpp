#pragma once

#include <nanobind/nanobind.h>

namespace parity {

void bind_start(nanobind::module_& module);

}  // namespace parity
