// The choices that a run has made, in order. A long run mostly repeats a few values, and each takes four
// bytes.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "syntax/ast.hpp"

namespace ellcone::run {

struct ChoiceMade {
  syntax::SiteId site = 0;
  Rational value;
};

class ChoiceLog {
 public:
  struct Iterator {
    const ChoiceLog* log = nullptr;
    std::size_t place = 0;

    const ChoiceMade& operator*() const { return (*log)[place]; }
    void operator++() { ++place; }
    bool operator==(const Iterator&) const = default;
  };

  std::size_t size() const { return order_.size(); }
  /// The references last until the next add().
  const ChoiceMade& operator[](std::size_t place) const { return entries_[order_[place]]; }
  const ChoiceMade& at(std::size_t place) const { return entries_[order_.at(place)]; }
  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size()}; }

  /// Whether it has taken all the memory that a run may have.
  bool is_full() const { return entries_.size() >= (1U << 22U) || order_.size() >= (1U << 25U); }

  void add(syntax::SiteId site, Rational value) {
    Recent& recent = recent_[site];
    for (std::size_t k = 0; k < recent.count && k < recent.entries.size(); ++k) {
      if (entries_[recent.entries.at(k)].value != value) continue;
      order_.push_back(recent.entries.at(k));
      return;
    }
    order_.push_back(static_cast<std::uint32_t>(entries_.size()));
    recent.entries.at(recent.count++ % recent.entries.size()) = order_.back();
    entries_.push_back({site, std::move(value)});
  }

 private:
  /// The last few entries that a site added.
  struct Recent {
    std::array<std::uint32_t, 8> entries{};
    std::size_t count = 0;
  };
  std::vector<ChoiceMade> entries_;
  std::vector<std::uint32_t> order_;
  std::map<syntax::SiteId, Recent> recent_;
};

}  // namespace ellcone::run
