#include "report/matching.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

namespace ellcone::report {
namespace {

struct Group {
  std::vector<std::size_t> old_items;
  std::vector<std::size_t> new_items;
};

std::map<std::string, Group> free_groups(const std::vector<std::string>& old_keys,
                                         const std::vector<std::string>& new_keys, const Matching& matching) {
  std::map<std::string, Group> groups;
  for (const std::size_t i : unmatched(old_keys.size(), matching)) groups[old_keys[i]].old_items.push_back(i);
  for (std::size_t i = 0; i < new_keys.size(); ++i) {
    if (!matching[i]) groups[new_keys[i]].new_items.push_back(i);
  }
  return groups;
}

void align(const Group& group, const Distance& distance, Matching& matching) {
  const bool more_old = group.old_items.size() > group.new_items.size();
  const std::size_t pairs = std::min(group.old_items.size(), group.new_items.size());
  const std::size_t spare = std::max(group.old_items.size(), group.new_items.size()) - pairs;
  const auto items = [&](std::size_t pair, std::size_t skipped) {
    return std::pair(group.old_items[pair + (more_old ? skipped : 0)],
                     group.new_items[pair + (more_old ? 0 : skipped)]);
  };
  // least[pair][skipped]: the least distance of this and all later pairs, with so many items skipped before.
  std::vector least(pairs + 1, std::vector<std::size_t>(spare + 1));
  std::vector skips(pairs, std::vector<bool>(spare + 1));
  for (std::size_t pair = pairs; pair-- > 0;) {
    for (std::size_t skipped = spare + 1; skipped-- > 0;) {
      const auto [old_item, new_item] = items(pair, skipped);
      const std::size_t taken = (spare > 0 ? distance(old_item, new_item) : 0) + least[pair + 1][skipped];
      skips[pair][skipped] = skipped < spare && least[pair][skipped + 1] < taken;
      least[pair][skipped] = skips[pair][skipped] ? least[pair][skipped + 1] : taken;
    }
  }
  for (std::size_t pair = 0, skipped = 0; pair < pairs; ++pair) {
    while (skips[pair][skipped]) ++skipped;
    const auto [old_item, new_item] = items(pair, skipped);
    matching[new_item] = old_item;
  }
}

/// The last `count` components of each path.
std::vector<std::string> endings(const std::vector<std::string>& paths, std::size_t count) {
  std::vector<std::string> result;
  for (const std::string& path : paths) {
    const std::string normal = "/" + std::filesystem::path(path).lexically_normal().string();
    std::size_t start = normal.size();
    for (std::size_t i = 0; i < count && start > 0; ++i) start = normal.rfind('/', start - 1);
    result.push_back(normal.substr(start));
  }
  return result;
}

}  // namespace

std::vector<std::size_t> unmatched(std::size_t old_count, const Matching& matching) {
  std::vector<bool> taken(old_count);
  for (const auto& partner : matching) {
    if (partner) taken[*partner] = true;
  }
  std::vector<std::size_t> rest;
  for (std::size_t i = 0; i < old_count; ++i) {
    if (!taken[i]) rest.push_back(i);
  }
  return rest;
}

void match_in_order(const std::vector<std::string>& old_keys, const std::vector<std::string>& new_keys,
                    const Distance& distance, Matching& matching) {
  for (const auto& [key, group] : free_groups(old_keys, new_keys, matching)) align(group, distance, matching);
}

Matching match_paths(const std::vector<std::string>& old_paths, const std::vector<std::string>& new_paths) {
  if (old_paths.size() == 1 && new_paths.size() == 1) return {0};
  Matching matching(new_paths.size());
  const auto match_endings = [&](std::size_t count) {
    const auto groups = free_groups(endings(old_paths, count), endings(new_paths, count), matching);
    for (const auto& [ending, group] : groups) {
      if (group.old_items.size() == 1 && group.new_items.size() == 1) {
        matching[group.new_items[0]] = group.old_items[0];
      }
    }
  };
  match_endings(std::string::npos);
  constexpr std::size_t longest_ending = 8;
  for (std::size_t count = longest_ending; count > 0; --count) match_endings(count);
  return matching;
}

}  // namespace ellcone::report
