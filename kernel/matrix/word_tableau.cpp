#include "word_tableau.hpp"

#include <algorithm>
#include <stdexcept>

#include "adaptive.hpp"
#include "extension_fields.hpp"
#include "prime_fields.hpp"

namespace parity {

std::unique_ptr<WordTableau> word_tableau(std::uint64_t prime, const std::vector<std::uint64_t>& modulus,
                                          const ColumnsView<std::uint64_t>& matrix, Order order,
                                          Storage storage, const Poll& poll) {
  const auto over = [&]<class Field>(const Field& field, std::uint64_t size) -> std::unique_ptr<WordTableau> {
    if (std::ranges::any_of(matrix.values, [=](std::uint64_t a) { return a == 0 || a >= size; })) {
      throw std::invalid_argument("a stored value is zero or outside the field");
    }
    return std::make_unique<AdaptiveTableau<Field>>(field, matrix, order, storage, poll);
  };
  const auto over_extension = [&](const auto& field) {
    // Building the tables must not take much longer than using them.
    const std::uint64_t affordable = 256 + 16 * matrix.values.size();
    if (field.order() > std::min(TableField::kLargestOrder, affordable)) return over(field, field.order());
    return over(TableField(field), field.order());
  };

  if (modulus.size() > 2) {
    return prime == 2 ? over_extension(CarrylessField(modulus))
                      : over_extension(PolynomialField(prime, modulus));
  }
  if (prime == 2) return over(BinaryField(), prime);
  if (prime >> 31) return over(LargePrimeField(prime), prime);
  return over(SmallPrimeField(static_cast<std::uint32_t>(prime)), prime);
}

}  // namespace parity
