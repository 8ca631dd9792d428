// The portable loops, written so that a compiler can vectorise them, and the choice among the versions.
#include "vectors.hpp"

#include <algorithm>
#include <bit>

namespace parity {
namespace {

void add_bits(std::uint64_t* target, const std::uint64_t* source, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) target[i] ^= source[i];
}

void add_residues(std::uint32_t* target, std::size_t first, std::size_t end, const Combination& sum) {
  constexpr std::size_t kBlock = kBlockBytes / sizeof(std::uint32_t);
  const std::uint32_t prime = sum.prime, prime_inverse = sum.prime_inverse;
  const std::size_t run = sum.run();
  for (std::size_t at = first; at < end; at += kBlock) {
    std::uint64_t sums[kBlock] = {};
    for (std::size_t t = 0; t < sum.terms.size();) {
      for (const std::size_t stop = std::min(t + run, sum.terms.size()); t < stop; ++t) {
        const auto [factor, values] = sum.terms[t];
        for (std::size_t i = 0; i < kBlock; ++i) sums[i] += std::uint64_t{factor} * values[at + i];
      }
      for (std::uint64_t& total : sums) {
        total -= std::uint64_t{prime} << 32;
        total += (0 - (total >> 63)) & std::uint64_t{prime} << 32;
      }
    }
    for (std::size_t i = 0; i < kBlock; ++i) {
      const std::uint32_t quotient = static_cast<std::uint32_t>(sums[i]) * prime_inverse;
      auto value = static_cast<std::uint32_t>((sums[i] - std::uint64_t{quotient} * prime) >> 32);
      value = std::min(value, value + prime) + target[at + i];
      target[at + i] = std::min(value, value - prime);
    }
  }
}

std::size_t name_bits(const std::uint64_t* words, std::size_t size, const Vertex* names, Vertex* found) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < size; ++i, names += 64) {
    for (std::uint64_t word = words[i]; word; word &= word - 1)
      found[count++] = names[std::countr_zero(word)];
  }
  return count;
}

constexpr VectorLoops kPortableLoops{"portable", add_bits, add_residues, name_bits,
                                     name_non_zeros<std::uint32_t>};

}  // namespace

std::vector<const VectorLoops*> supported_loops() {
  std::vector<const VectorLoops*> supported{&kPortableLoops};
#ifdef PARITY_X86_VECTORS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt")) {
    supported.push_back(&kAvx2Loops);
    if (__builtin_cpu_supports("avx512f")) supported.push_back(&kAvx512Loops);
  }
#endif
  return supported;
}

}  // namespace parity
