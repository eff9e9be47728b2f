// How the engine encloses a rounding error. Its size depends only on the magnitudes of its arguments, so in a
// loop those can be guessed widely, and then shrunk. Its order (certify/rounding.hpp) gives hypotheses, each
// of which the prover has to try, so only those are kept that make a bound exact.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Which ends of the computed sum are worth a hypothesis.
enum class KeptEnds {
  Zero,   ///< The arguments' ranges are guesses, so only their signs mean anything.
  Exact,  ///< Any that the rounding does not move.
};
/// Sets `computed` and `step` from the enclosure's arguments, if the local is a rounding error.
void add_order(const cfg::Local& local, proof::Enclosure& enclosure, KeptEnds ends);

/// An increment that keeps its sign keeps a sum from drifting the other way. These are the increments, and
/// the summands that they are made from, each as a local and its argument.
std::set<std::pair<std::uint32_t, std::size_t>> arguments_whose_signs_matter(
    const std::vector<cfg::Local>& locals);
/// For an argument of an error, from the range that trial runs gave it.
Range first_error_range(const Range& seen, bool sign_matters);
/// Likewise, from the ranges that the loop starts with. Nothing unless they give it a magnitude above zero.
std::optional<Range> error_range_on_entry(const Store& store, const Region& region, TransitionId id,
                                          const LinearForm& argument);
/// Whether the range that a first guess proves is so wide that it comes of the errors which the guess allows.
bool feeds_back(const Rational& weight, const Range& first_guess, const Range& proved);
/// After the range that was proved has left the one assumed.
Range grown_error_range(const Range& assumed, const Range& proved);

/// Where the gain is near one, an error feeds back into its own argument: the magnitude that is proved is a
/// constant plus a steady share of the one assumed. Two attempts give that share, by the secant method, and
/// so the least magnitude that holds.
class ErrorFeedback {
 public:
  /// Whether a smaller assumption would show in the bounds, though this one is nearly what it proves.
  bool is_worth_another(const Range& assumed, const Range& proved) const;
  /// The range to assume next. Unless it `leaps`, that is sure to hold.
  Range next(const Range& assumed, const Range& proved, bool leaps);

 private:
  /// The share of the proved magnitude that a better assumption would take off.
  double excess(const Range& assumed, const Range& proved) const;

  std::optional<std::pair<Rational, Rational>> last_;  ///< The magnitudes assumed and proved.
};

}  // namespace ellcone::engine
