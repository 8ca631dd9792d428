// The inner loops of dense storage, in one version for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "tableau.hpp"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_MSC_VER)
#define PARITY_X86_VECTORS
#endif

namespace parity {

// The loops may read and write on to the end of a block, so arrays are padded with zeros that far.
inline constexpr std::size_t kBlockBytes = 256;

constexpr std::size_t round_up(std::size_t n, std::size_t step) { return (n + step - 1) / step * step; }

// A multiple of an array.
template <class Factor, class Value>
struct Multiple {
  Factor factor;
  const Value* values;
};

// Residues modulo an odd prime below 2^31. The factors are scaled by 2^32.
struct Combination {
  std::uint32_t prime, prime_inverse;  // their product is 1 modulo 2^32
  std::span<const Multiple<std::uint32_t, std::uint32_t>> terms;

  // Sums are kept below prime * 2^32. This many more products leave them below twice that.
  std::size_t run() const { return (std::uint64_t{1} << 32) / prime; }
};

struct VectorLoops {
  const char* name;

  // target[i] ^= source[i] for i < size.
  void (*add_bits)(std::uint64_t* target, const std::uint64_t* source, std::size_t size);

  // Adds the combination to target[first..end), reducing each sum once. `first` starts a block.
  void (*add_residues)(std::uint32_t* target, std::size_t first, std::size_t end, const Combination& sum);

  // Writes names[i] to `found` for each set bit i of the words, and returns how many. Both `names` and
  // `found` need a block to spare.
  std::size_t (*name_bits)(const std::uint64_t* words, std::size_t size, const Vertex* names, Vertex* found);

  // The same for each non-zero values[i].
  std::size_t (*name_residues)(const std::uint32_t* values, std::size_t size, const Vertex* names,
                               Vertex* found);
};

// The versions that this processor can run, from the portable one to the fastest.
std::vector<const VectorLoops*> supported_loops();

inline const VectorLoops& fastest_loops() {
  static const VectorLoops& loops = *supported_loops().back();
  return loops;
}

template <class Value>
std::size_t name_non_zeros(const Value* values, std::size_t size, const Vertex* names, Vertex* found) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < size; ++i) {
    found[count] = names[i];
    count += values[i] != 0;
  }
  return count;
}

#ifdef PARITY_X86_VECTORS
extern const VectorLoops kAvx2Loops, kAvx512Loops;
#endif

}  // namespace parity
