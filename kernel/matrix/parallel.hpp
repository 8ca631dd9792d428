// Shares a loop among the processor's cores.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <future>
#include <thread>
#include <vector>

#include "shape.hpp"

namespace parity {

// Calls work(first, end) on ranges that partition [0, size). `cost` estimates all of it.
template <class Work>
void share(std::size_t size, Cost cost, Work work) {
  constexpr Cost kWorthAThread = 10'000'000;
  constexpr std::size_t kStep = 32;
  static const Cost cores = std::clamp<Cost>(std::thread::hardware_concurrency(), 1, 8);
  std::atomic<std::size_t> next = 0;
  const auto take_ranges = [&] {
    for (std::size_t first; (first = next.fetch_add(kStep)) < size;)
      work(first, std::min(first + kStep, size));
  };
  std::vector<std::future<void>> threads;
  for (Cost n = std::min(cores, cost / kWorthAThread); n > 1; --n) threads.push_back(std::async(take_ranges));
  take_ranges();
  for (auto& thread : threads) thread.get();
}

}  // namespace parity
