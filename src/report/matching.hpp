// Pairs the files, loops and checks of two reports without looking at line numbers.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ellcone::report {

/// For each new item, the old one that it continues.
using Matching = std::vector<std::optional<std::size_t>>;
/// How unlike an old item and a new one are.
using Distance = std::function<std::size_t(std::size_t old_item, std::size_t new_item)>;

/// Pairs items that have the same key and no partner yet, in order. Where one side has more of a key, it
/// leaves out those that make the total distance least.
void match_in_order(const std::vector<std::string>& old_keys, const std::vector<std::string>& new_keys,
                    const Distance& distance, Matching& matching);

/// Pairs equal paths, then those that alone share an ending, as after a checkout has moved. One file on each
/// side is a pair whatever its name.
Matching match_paths(const std::vector<std::string>& old_paths, const std::vector<std::string>& new_paths);

/// The old items that nothing continues.
std::vector<std::size_t> unmatched(std::size_t old_count, const Matching& matching);

}  // namespace ellcone::report
