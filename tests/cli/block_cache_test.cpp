#include "cli/block_cache.hpp"

#include <gtest/gtest.h>
#include <malloc.h>

#include <random>
#include <span>

namespace ellcone::cli {
namespace {

TEST(BlockCache, BlocksAreLargeEnoughAndKeepTheirBytes) {
  static BlockCache cache;  // it keeps its blocks to the end
  std::mt19937 random(1);
  std::array<std::span<char>, 100> blocks;
  for (int round = 0; round < 20'000; ++round) {
    const std::size_t slot = random() % blocks.size();
    std::span<char>& block = blocks.at(slot);
    const std::size_t size = 1 + random() % 700;
    const bool resizes = !block.empty() && random() % 2 == 0;
    const std::size_t kept = resizes ? std::min(size, block.size()) : 0;
    if (!resizes) cache.give(block.data(), block.size());
    block = {static_cast<char*>(resizes ? cache.resize(block.data(), block.size(), size) : cache.take(size)),
             size};
    ASSERT_GE(malloc_usable_size(block.data()), size);
    ASSERT_EQ(std::ranges::count(block.first(kept), static_cast<char>(slot)), kept);
    std::ranges::fill(block, static_cast<char>(slot));
  }
  for (const std::span<char> block : blocks) cache.give(block.data(), block.size());
}

TEST(BlockCache, ReusesABlockForAnySizeThatItsClassHolds) {
  static BlockCache cache;
  void* const block = cache.take(8);
  cache.give(block, 8);
  EXPECT_EQ(cache.take(24), block);
  cache.give(block, 24);
}

}  // namespace
}  // namespace ellcone::cli
