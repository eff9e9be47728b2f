// The widening policy for the cone at one loop's head. It knows nothing of control flow.
//
// The paper's widening always extrapolates along the counter, so it would give a stable filter a cone that
// grows for ever. This policy therefore has two phases. It first keeps the cone level, and solves for the
// radius at which an iteration takes away as much as it adds. If there is none, it starts again from the base
// with the paper's widening, whose sequence domain::WideningSequence makes finite.
#pragma once

#include <functional>

#include "domain/cone.hpp"

namespace ellcone::engine {

/// Where one iteration takes the head's cone, along each way round the loop.
struct Images {
  std::vector<domain::Cone> cones;
  std::vector<Rational> gains;  ///< How much each scales a change of the head's radius.
};

class ConeWidening {
 public:
  /// With `gains_are_exact`, a gain of one rules out a level cone at once. Through an inner loop it need not.
  ConeWidening(Var counter, bool may_be_level, bool gains_are_exact)
      : counter_(counter), is_level_(may_be_level), gains_are_exact_(gains_are_exact) {}

  /// The first iterate, each time that the loop is entered with a new base.
  domain::Cone start(domain::Cone base);

  struct Iterate {
    domain::Cone cone;
    bool is_fresh_start = false;
    std::optional<domain::Cone> helper;  ///< The paper's C+, in its phase.
  };
  using Join = std::function<std::optional<domain::Cone>(const std::vector<domain::Cone>&)>;
  /// For a cone that does not hold its images. Nothing stands for "no bound".
  std::optional<Iterate> next(const domain::Cone& cone, const Images& images, const Join& join);

  /// The next start begins from this cone's opening, which keeps deep nests from taking exponential time.
  void note_stable(const domain::Cone& cone) { last_stable_ = cone; }
  void forget_stable() { last_stable_.reset(); }

 private:
  std::size_t own_axis() const;
  std::optional<domain::Cone> larger_level_cone(const domain::Cone& cone, const Images& images);

  Var counter_;
  bool is_level_;
  bool gains_are_exact_;
  domain::Cone base_;
  int level_tries_ = 0;
  domain::WideningSequence sequence_;
  std::optional<domain::Cone> last_stable_;
};

}  // namespace ellcone::engine
