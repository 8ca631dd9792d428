// The loops of vectors.hpp for any width of x86 register. The file that includes this one defines
// PARITY_TARGET, the attribute that enables its instructions, and a struct of operations `Lanes`.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "vectors.hpp"

namespace parity {

template <class Lanes>
struct X86Loops {
  using Register = typename Lanes::Register;
  static constexpr std::size_t kWords = sizeof(Register) / 8, kLanes = sizeof(Register) / 4;
  static constexpr std::size_t kChunk = 256;
  static constexpr auto kCounting = [] {
    std::array<Vertex, kChunk> numbers;
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }();

  PARITY_TARGET static void add_bits(std::uint64_t* target, const std::uint64_t* source, std::size_t size) {
    for (std::size_t i = 0; i < size; i += kWords) {
      Lanes::store(target + i, Lanes::load(target + i) ^ Lanes::load(source + i));
    }
  }

  // The sums of the even and of the odd lanes are kept apart, in 64 bits each.
  PARITY_TARGET static void add_residues(std::uint32_t* target, std::size_t first, std::size_t end,
                                         const Combination& sum) {
    constexpr std::size_t kRegisters = 4;
    const Register prime = Lanes::repeat(sum.prime), prime_inverse = Lanes::repeat(sum.prime_inverse);
    const Register high_prime = prime << 32;
    const auto terms = sum.terms;
    const std::size_t run = sum.run();
    for (std::size_t at = first; at < end; at += kRegisters * kLanes) {
      Register even[kRegisters] = {}, odd[kRegisters] = {};
      for (std::size_t t = 0; t < terms.size();) {
        for (const std::size_t stop = std::min(t + run, terms.size()); t < stop; ++t) {
          const Register factor = Lanes::repeat(terms[t].factor);
          for (std::size_t k = 0; k < kRegisters; ++k) {
            const Register values = Lanes::load(terms[t].values + at + k * kLanes);
            even[k] += Lanes::multiply_even(factor, values);
            odd[k] += Lanes::multiply_even(factor, values >> 32);
          }
        }
        for (std::size_t k = 0; k < kRegisters; ++k) {
          even[k] = reduce_once(even[k], high_prime);
          odd[k] = reduce_once(odd[k], high_prime);
        }
      }
      for (std::size_t k = 0; k < kRegisters; ++k) {
        // Montgomery's reduction leaves a result between -p and p in the high half, and zero in the low.
        even[k] -= Lanes::multiply_even(Lanes::multiply_even(even[k], prime_inverse), prime);
        odd[k] -= Lanes::multiply_even(Lanes::multiply_even(odd[k], prime_inverse), prime);
        const Register added = reduce_once(Lanes::add(even[k] >> 32 | odd[k], prime), prime);
        std::uint32_t* place = target + at + k * kLanes;
        Lanes::store(place, reduce_once(Lanes::add(Lanes::load(place), added), prime));
      }
    }
  }

  // Mispredicted branches would take most of the time. So the non-zero words are listed first, and the
  // first few bits of each are written whether they are there or not.
  PARITY_TARGET static std::size_t name_bits(const std::uint64_t* words, std::size_t size,
                                             const Vertex* names, Vertex* found) {
    constexpr int kFewBits = 4;
    Vertex* next = found;
    for (std::size_t first = 0; first < size; first += kChunk) {
      Vertex used[kChunk + kLanes];
      Vertex* end = used;
      for (std::size_t i = 0; i < std::min(kChunk, size - first); i += kLanes) {
        const unsigned low = Lanes::non_zero_words(Lanes::load(words + first + i));
        const unsigned high = Lanes::non_zero_words(Lanes::load(words + first + i + kWords));
        end = keep(high << kWords | low, kCounting.data() + i, end);
      }
      for (const Vertex* i = used; i != end; ++i) {
        std::uint64_t word = words[first + *i];
        const Vertex* own = names + 64 * (first + *i);
        if (const int count = std::popcount(word); count <= kFewBits) {
          for (int k = 0; k < kFewBits; ++k, word &= word - 1) next[k] = own[std::countr_zero(word)];
          next += count;
        } else {
          for (std::size_t bit = 0; bit < 64; bit += kLanes) {
            next = keep(word >> bit & ((1 << kLanes) - 1), own + bit, next);
          }
        }
      }
    }
    return next - found;
  }

  PARITY_TARGET static std::size_t name_residues(const std::uint32_t* values, std::size_t size,
                                                 const Vertex* names, Vertex* found) {
    Vertex* next = found;
    for (std::size_t i = 0; i < size; i += kLanes) {
      next = keep(Lanes::non_zero_lanes(Lanes::load(values + i)), names + i, next);
    }
    return next - found;
  }

  // Subtracts b in each 32-bit lane where a is at least b.
  PARITY_TARGET static Register reduce_once(Register a, Register b) {
    return Lanes::least(a, Lanes::subtract(a, b));
  }

  PARITY_TARGET static Vertex* keep(unsigned mask, const Vertex* names, Vertex* next) {
    Lanes::store(next, Lanes::compress(mask, Lanes::load(names)));
    return next + std::popcount(mask);
  }
};

}  // namespace parity
