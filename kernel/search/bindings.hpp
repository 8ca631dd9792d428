#pragma once

#include <nanobind/nanobind.h>

namespace parity {

void bind_search(nanobind::module_& module);

}  // namespace parity
