// Where a run's inputs and free branches come from.
#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <vector>

#include "numeric/range.hpp"
#include "syntax/ast.hpp"

namespace ellcone::run {

/// One choice that a run has to make. Conditions `*`, `choose` and `pick` from a set ask for an integer,
/// as syntax/ast.hpp numbers them.
struct Request {
  syntax::SiteId site = 0;
  Range range;  ///< Never empty. It has both ends, or none for a `havoc` of an unsized type.
  bool integer = false;

  bool allows(const Rational& value) const {
    return range.contains(value) && (!integer || is_integer(value));
  }
  /// The allowed value that is nearest to `value`.
  Rational nearest(const Rational& value) const;
};

/// A variable that only an assignment declares starts with any value, chosen at a site of its own.
syntax::SiteId initial_site(const syntax::Program& program, syntax::SymbolId symbol);

class Choices {
 public:
  virtual ~Choices() = default;
  /// An answer that the request does not allow ends the run as Ending::Refused.
  virtual Rational choose(const Request& request) = 0;
};

/// Short decimals, spread evenly over a bounded range and over many magnitudes otherwise.
class RandomChoices : public Choices {
 public:
  explicit RandomChoices(std::uint64_t seed) : random_(seed) {}
  Rational choose(const Request& request) override;

 private:
  std::mt19937_64 random_;
};

/// The ends of each range. A site repeats its last answer for a stretch whose mean length the seed picks.
class ExtremeChoices : public Choices {
 public:
  explicit ExtremeChoices(std::uint64_t seed) : random_(seed), patience_(2U << (random_() % 6)) {}
  Rational choose(const Request& request) override;

 private:
  std::mt19937_64 random_;
  unsigned patience_;
  std::map<syntax::SiteId, std::uint64_t> held_;
};

/// The values that each site takes, in order.
using Script = std::map<syntax::SiteId, std::vector<Rational>>;

/// Values that are taken in order, and that many times over.
struct Stretch {
  std::vector<Rational> values;
  std::size_t times = 1;
};
using Stretches = std::map<syntax::SiteId, std::vector<Stretch>>;

/// A site takes its values in the script, then its stretches, and then the allowed value nearest to zero.
class ScriptedChoices : public Choices {
 public:
  explicit ScriptedChoices(Script script, Stretches stretches = {});
  Rational choose(const Request& request) override;

 private:
  struct Cursor {
    std::size_t stretch = 0;
    std::size_t used = 0;  ///< Values taken from that stretch.
  };
  Stretches stretches_;
  std::map<syntax::SiteId, Cursor> cursors_;
};

}  // namespace ellcone::run
