// The graph in doubles, for quick simulation. Nothing computed from it is a result.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "cfg/graph.hpp"

namespace ellcone::witness {

constexpr double infinity = std::numeric_limits<double>::infinity();

struct Term {
  std::uint32_t index = 0;
  double coefficient = 0;
};

struct Form {
  std::vector<Term> state;
  std::vector<Term> locals;
  double constant = 0;
};

struct Local {
  cfg::Local::Kind kind = cfg::Local::Kind::Input;
  bool integer = false;
  double low = -infinity;
  double high = infinity;
  std::vector<Form> arguments;
  std::vector<double> weights;
  unsigned exponent = 0;
  std::size_t slopes = 0;  ///< Where its derivatives by its arguments start on the transition's tape.

  /// The whole range of a floating-point format is as good as no range at all.
  bool has_low() const { return low > -1e38; }
  bool has_high() const { return high < 1e38; }
};

struct Guard {
  Form form;
  bool strict = false;
  bool equality = false;  ///< The transition has the opposite guard too.
};

struct Update {
  Var var = 0;
  Form form;
};

/// Taking a transition fills a tape: the value of each local, then the derivatives of those that are
/// functions.
struct Transition {
  cfg::LocationId from = 0;
  cfg::LocationId to = 0;
  std::vector<Local> locals;
  std::vector<std::uint32_t> inputs;
  std::vector<std::uint32_t>
      functions;  ///< The other locals, but for rounding errors, which are taken as zero.
  std::vector<Guard> guards;
  std::vector<Update> updates;
  std::vector<std::pair<syntax::SiteId, Form>> choices;
  std::size_t tape_size = 0;
};

struct Location {
  cfg::Location::Kind kind = cfg::Location::Kind::Join;
  std::vector<cfg::TransitionId>
      onward;  ///< The transitions from here that a run can take: to a Head, a Join or the Exit.
  std::vector<cfg::TransitionId> aside;  ///< The other transitions from here.
  std::vector<cfg::TransitionId> incoming;
  cfg::LocationId nest = 0;  ///< The head of the outermost loop round it, or the location itself.
};

struct Model {
  explicit Model(const cfg::Graph& graph);

  bool is_head(cfg::LocationId location) const {
    return locations[location].kind == cfg::Location::Kind::Head;
  }
  /// For each location, the fewest transitions to one of `targets`, or `unreachable`.
  std::vector<std::uint32_t> distances_to(const std::vector<cfg::LocationId>& targets) const;
  static constexpr std::uint32_t unreachable = std::numeric_limits<std::uint32_t>::max();

  std::size_t variables = 0;
  std::vector<Transition> transitions;
  std::vector<Location> locations;
  bool has_unbounded_inputs = false;
  bool has_free_branches = false;        ///< Two transitions without guards leave some location.
  bool has_guards_or_functions = false;  ///< On the transitions that a run can take.
};

}  // namespace ellcone::witness
