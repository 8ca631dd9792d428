// The two sides of a matrix, and estimates of the time that operations take.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace parity {

enum Side : std::uint8_t { kRow, kColumn };

constexpr Side opposite(Side side) { return side == kRow ? kColumn : kRow; }

// A number of rows and a number of columns.
using Shape = std::array<std::size_t, 2>;

// An estimated time, in tenths of a nanosecond. Estimates choose between methods with equal results.
using Cost = std::int64_t;

}  // namespace parity
