// Traces a missing bound back to its first cause. It reads only the graph and the certified ranges, so it
// does not depend on what the engine tried, or in what order.
#pragma once

#include <map>
#include <set>

#include "certify/certifier.hpp"
#include "shape/stability.hpp"

namespace ellcone::query {

struct Cause {
  enum class Kind {
    // These are facts about the program.
    NeverSet,     ///< The variable is read before it is given a value.
    FreeInput,    ///< It takes an input that has no range.
    Counter,      ///< It counts a loop's iterations.
    Accumulates,  ///< Its update has a gain of one.
    Polynomial,   ///< Its update has a repeated eigenvalue of modulus one.
    Unstable,     ///< Its update has an eigenvalue outside the unit circle.
    // These only say where the search failed.
    Term,            ///< A term that is not affine has no range.
    UnstableBranch,  ///< One branch is unstable, but guards or other branches may hold it in check.
    Branches,        ///< No branch is unstable by itself.
    Guards,          ///< Only the guards could hold it.
    Rounding,        ///< The update is stable in exact arithmetic.
    Other,
  };
  Kind kind = Kind::Other;
  Var var = 0;                                      ///< The variable that it was found at.
  int line = 0;                                     ///< Of the loop; zero for a cause outside loops.
  double modulus = 0;                               ///< Unstable, UnstableBranch
  cfg::Local::Kind term = cfg::Local::Kind::Input;  ///< Term
};

class Causes {
 public:
  Causes(const cfg::Graph& graph, const certify::Certified& certified)
      : graph_(graph), certified_(certified) {}

  /// Nothing if the variable is bounded there.
  std::optional<Cause> at(cfg::LocationId location, Var var);
  /// The first cause among the variables that a form reads during a transition. Loop counters are passed
  /// over, as most have no bound.
  std::optional<Cause> in(cfg::TransitionId id, const SparseVector& form);

 private:
  using Place = std::pair<cfg::LocationId, Var>;
  /// A cause, or the place to look for it next.
  using Lead = std::variant<Cause, Place>;
  /// A strongly connected part of the live graph.
  struct Nest {
    int line = 0;
    std::vector<cfg::TransitionId> entering;
    std::vector<cfg::TransitionId> inside;
    std::set<Var> counters;
    std::vector<std::vector<Var>> packs;
    std::map<Var, std::size_t> pack_of;
    std::map<std::size_t, Lead> leads;
  };

  Nest& nest_of(cfg::LocationId location);
  bool is_bounded(cfg::LocationId location, Var var) const;
  std::optional<Lead> read(cfg::TransitionId id, const SparseVector& form, Var owner,
                           const std::vector<Var>& ignored) const;
  std::optional<Lead> read_updates(const std::vector<cfg::TransitionId>& transitions,
                                   const std::vector<Var>& variables, const std::vector<Var>& ignored) const;
  Lead next(const Place& place);
  Cause own_cause(const Nest& nest, const std::vector<Var>& pack) const;

  const cfg::Graph& graph_;
  const certify::Certified& certified_;
  std::vector<Nest> nests_;
  std::vector<std::size_t> nest_numbers_;
  std::map<Place, Cause> known_;
};

}  // namespace ellcone::query
