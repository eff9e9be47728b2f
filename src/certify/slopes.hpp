// Slope arithmetic (Krawczyk and Neumaier, "Interval slopes for rational functions and associated centered
// forms", 1985) on a transition's locals. It encloses a whole expression as a function of a few of its roots,
// the axes, so terms that cancel do so here too: on a box of width h, a range is too wide by only O(h^2).
#pragma once

#include <array>
#include <span>

#include "certify/interval.hpp"
#include "proof/proof.hpp"

namespace ellcone::certify {

/// At each point x of the box, the value lies in `range`, and equals c + sum s_i (x_i - centre_i) for some c
/// in `at_centre` and s_i in slopes[i].
struct Sloped {
  Interval range;
  Interval at_centre;
  std::array<Interval, proof::Subdivision::most_axes> slopes{};
};

class SlopeEvaluator {
 public:
  /// The forms are in the graph's own locals. The roots' ranges are not empty, and the first are the axes.
  SlopeEvaluator(const cfg::Transition& transition, const std::vector<LinearForm>& forms,
                 std::span<const proof::Subdivision::Root> roots, std::size_t axes);

  /// Both have an entry for each axis, and the centre's are finite.
  void evaluate(std::span<const Interval> box, std::span<const double> centre);
  /// Of the last evaluation.
  const Sloped& value(std::size_t form) const { return values_[first_form_ + form]; }
  /// sum += weight * value(form)
  void add(Sloped& sum, double weight, std::size_t form) const;
  /// The range, narrowed by the slopes.
  Interval range_of(const Sloped& value) const;
  /// Of one evaluation, in about nanoseconds.
  double cost() const { return cost_; }

 private:
  /// A linear form in earlier values, by their places.
  struct Combination {
    Interval constant;
    std::vector<std::pair<std::size_t, Interval>> terms;
  };
  struct Term {
    const cfg::Local* local = nullptr;
    std::size_t place = 0;
    Interval range;
    std::vector<Combination> arguments;
    std::vector<Interval> weights;
  };

  Combination compiled(const LinearForm& form);
  void add(Sloped& sum, Interval weight, const Sloped& value) const;
  Sloped value_of(const Combination& form) const;
  Sloped value_of(const Term& term) const;
  /// The function of `inner` with these values, whose difference quotients lie in `slope`.
  Sloped chained(Interval range, Interval at_centre, Interval slope, const Sloped& inner) const;
  Sloped product(const Sloped& a, const Sloped& b) const;
  Sloped quotient(const Sloped& a, const Sloped& b) const;
  Sloped power(const Sloped& a, unsigned exponent) const;
  Sloped root(const Sloped& a) const;
  Sloped curve(cfg::Local::Kind kind, const Sloped& a) const;
  Sloped maximum(const Sloped& a, const Sloped& b) const;

  std::size_t axes_;
  std::map<Var, std::size_t> places_;
  std::vector<Sloped> values_;  ///< The roots', the locals' and then the forms'.
  std::vector<Term> terms_;
  std::vector<Combination> forms_;
  std::size_t first_form_ = 0;
  std::array<Interval, proof::Subdivision::most_axes> offsets_{};  ///< The box less the centre.
  double cost_ = 0;
};

}  // namespace ellcone::certify
