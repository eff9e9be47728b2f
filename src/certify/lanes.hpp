// Four doubles at a time. The lanes are spelled out, so wide registers change the speed and not the result.
#pragma once

#include <cstddef>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ELLCONE_WIDE_REGISTERS __attribute__((target_clones("avx2", "default")))
#else
#define ELLCONE_WIDE_REGISTERS
#endif

namespace ellcone::certify {

constexpr std::size_t lane_count = 4;
using Lanes [[gnu::vector_size(lane_count * sizeof(double))]] = double;

/// Without AVX, a bare Lanes is aligned less than the clones that use AVX assume.
struct alignas(sizeof(Lanes)) Quad {
  Lanes lanes = {};
};

}  // namespace ellcone::certify
