// A field whose elements are Python objects. Every operation needs the GIL, and may raise.
#pragma once

#include <nanobind/nanobind.h>

#include <utility>

#include "columns.hpp"

namespace parity {

class ObjectField {
 public:
  using Plain = nanobind::object;
  using Value = nanobind::object;
  using Factor = nanobind::object;

  ObjectField(Value zero, Value one, Poll poll)
      : zero_(std::move(zero)), one_(std::move(one)), poll_(std::move(poll)) {}

  static Value from_plain(const Plain& a) { return a; }
  static Plain to_plain(const Value& a) { return a; }
  Value one() const { return one_; }
  bool is_zero(const Value& a) const { return a.equal(zero_); }
  Value negate(const Value& a) const { return zero_ - a; }
  Value inverse(const Value& a) const { return one_ / a; }

  // A single pivot can be slow here, so it polls at each line.
  Factor prepare(const Value& a) const {
    poll_();
    return a;
  }

  static Value multiply(const Factor& f, const Value& x) { return f * x; }
  static Value add_product(const Value& c, const Factor& f, const Value& x) { return c + f * x; }

 private:
  Value zero_, one_;
  Poll poll_;
};

}  // namespace parity
