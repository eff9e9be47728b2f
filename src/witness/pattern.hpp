// Choices that go on for as long as is wanted, by repeating what a short run did.
#pragma once

#include <limits>

#include "run/choices.hpp"
#include "witness/path.hpp"

namespace ellcone::witness {

/// What one site does: `lead_in`, and then `cycle` again and again.
struct Habit {
  std::vector<double> lead_in;
  std::vector<double> cycle;
  /// The value with which the short run broke a constant cycle at its very end, as in leaving `while (*)`.
  std::optional<double> last;
  bool operator==(const Habit&) const = default;
};

struct Pattern {
  std::map<syntax::SiteId, Habit> habits;
  bool high = true;  ///< Which end of its range a site without a habit takes.
  bool operator==(const Pattern&) const = default;
};

/// Gives each site the period that best fits the middle of the path, away from its start and its last push.
Pattern pattern_of(const Model& model, const Path& path);

class PatternChoices : public run::Choices {
 public:
  /// A site that has a last value takes it after `length` others.
  explicit PatternChoices(const Pattern& pattern,
                          std::size_t length = std::numeric_limits<std::size_t>::max())
      : pattern_(pattern), length_(length) {}
  Rational choose(const run::Request& request) override;

 private:
  struct Site {
    std::size_t used = 0;
    std::map<double, Rational> exact;
  };
  const Pattern& pattern_;
  std::size_t length_;
  std::map<syntax::SiteId, Site> sites_;
};

/// Each site repeats the first `period` values that it drew at random.
class CyclicChoices : public run::Choices {
 public:
  CyclicChoices(std::uint64_t seed, std::size_t period) : random_(seed), period_(period) {}
  Rational choose(const run::Request& request) override;

 private:
  struct Site {
    std::size_t used = 0;
    std::vector<Rational> cycle;
  };
  run::RandomChoices random_;
  std::size_t period_;
  std::map<syntax::SiteId, Site> sites_;
};

}  // namespace ellcone::witness
