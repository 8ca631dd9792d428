// Tableaux over the finite fields whose elements fit in a word.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "columns.hpp"

namespace parity {

using WordTableau = ValuedTableau<std::uint64_t>;

// The tableau of the greedy base. The field has fewer than 2^63
// elements. `modulus` is monic, with its constant term first; it is empty for a prime field.
std::unique_ptr<WordTableau> word_tableau(std::uint64_t prime, const std::vector<std::uint64_t>& modulus,
                                          const ColumnsView<std::uint64_t>& matrix, Order order,
                                          Storage storage, const Poll& poll);

}  // namespace parity
