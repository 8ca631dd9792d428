// The list of one vertex's entries in a sparse matrix.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "tableau.hpp"

namespace parity {

// Entry k joins the owner to ends()[k], in whose list it stands at twins()[k]. The two arrays share one
// allocation, and a very short list needs none.
class alignas(64) Links {
 public:
  std::int32_t size() const { return size_; }
  Vertex* ends() { return heap_ ? heap_.get() : local_; }
  std::int32_t* twins() { return ends() + capacity_; }
  std::span<const Vertex> view() { return {ends(), static_cast<std::size_t>(size_)}; }

  void push(Vertex end, std::int32_t twin) {
    if (size_ == capacity_) [[unlikely]]
      move_to(2 * capacity_);
    const std::int32_t k = size_++;
    ends()[k] = end, twins()[k] = twin;
  }

  void prefetch() {
#ifdef __GNUC__
    __builtin_prefetch(ends());
    __builtin_prefetch(twins());
#endif
  }

  void pop() { --size_; }

  void reserve(std::int32_t capacity) {
    if (capacity > capacity_) move_to(capacity);
  }

 private:
  void move_to(std::int32_t capacity) {
    std::unique_ptr<std::int32_t[]> larger(new std::int32_t[2 * static_cast<std::size_t>(capacity)]);
    std::copy_n(ends(), size_, larger.get());
    std::copy_n(twins(), size_, larger.get() + capacity);
    heap_ = std::move(larger);
    capacity_ = capacity;
  }

  static constexpr std::int32_t kLocalCapacity = 6;  // which fills a cache line

  std::unique_ptr<std::int32_t[]> heap_;
  std::int32_t size_ = 0, capacity_ = kLocalCapacity;
  std::int32_t local_[2 * kLocalCapacity] = {};
};

}  // namespace parity
