// A recipe in the making, with the graph that it has made so far. Every plan starts as an excerpt of one loop
// and what lies round it, sliced to the variables in question, so that its cost does not depend on the rest
// of the program. The strategies in this folder then add their moves to a copy of it.
#pragma once

#include "engine/cases/scope.hpp"
#include "refinement/refined_graph.hpp"

namespace ellcone::engine {

class Plan {
 public:
  /// Nothing if the scope is too large for a recipe.
  static std::optional<Plan> of(const Store& store, const Scope& scope);

  /// Of the program's own graph.
  const Store& store() const { return *store_; }
  const refinement::Recipe& recipe() const { return recipe_; }
  const refinement::RefinedGraph& refined() const { return refined_; }
  const cfg::Graph& graph() const { return refined_.graph; }

  /// False, with the plan as it was, if the move is refused or makes too many transitions.
  bool make(refinement::Move move);
  bool make(refinement::Move move, std::size_t most_transitions);

  bool is_in_loop(LocationId location) const;
  /// The locations of the loop that some transition leads to, highest first. Splitting one renumbers none of
  /// those that follow in this list.
  std::vector<LocationId> cells() const;
  /// The transitions within the loop, and those into it.
  std::vector<TransitionId> inside() const;
  std::vector<TransitionId> entering() const;
  /// The variables that the loop updates.
  std::set<Var> changed() const;
  /// What is proved so far of a variable at a location's origin.
  Range range(LocationId location, Var var) const;
  /// For each local of a transition, by interval arithmetic from those ranges.
  std::vector<Range> local_ranges(TransitionId id) const;
  Range range(TransitionId id, const LinearForm& form, const std::vector<Range>& locals) const;

  /// Whether those ranges contradict one of its guards.
  bool is_plainly_dead(TransitionId id, const std::vector<Range>& locals) const;

  /// The graph with inputs on the way to each boundary, so that a run starts within what is proved there.
  cfg::Graph graph_for_runs() const;

 private:
  Plan(const Store& store, const Scope& scope) : store_(&store), scope_(&scope) {}
  void bypass_joins();

  const Store* store_;
  const Scope* scope_;
  refinement::Recipe recipe_;
  refinement::RefinedGraph refined_;
};

}  // namespace ellcone::engine
