// A program's workspace, on which a test runs chosen passes one at a time.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "engine/engine.hpp"
#include "engine/final_pass.hpp"
#include "engine/schedule.hpp"
#include "syntax/parse.hpp"

namespace ellcone::engine {

class Workbench {
 public:
  explicit Workbench(const std::string& text)
      : graph(cfg::build_graph(syntax::parse(text))),
        workspace(graph, budget, findings),
        store(workspace.store),
        loop(*std::ranges::find_if(workspace.regions, &Region::is_loop)),
        head(loop.locations.front()),
        task(workspace, loop) {}

  /// On the first loop.
  void run(std::initializer_list<const Pass*> passes) {
    for (const Pass* pass : passes) pass->run(task);
  }
  void run_templates() { run({&passes::widening, &passes::policy_iteration, &passes::guard_ranges}); }
  /// On the failure of the first check. Returns whether the final pass would then call it proved.
  bool run_on_check(std::initializer_list<const Pass*> passes) {
    const LocationId failed = graph.checks.front().failed;
    Task own(workspace,
             *std::ranges::find_if(workspace.regions, [&](const Region& r) { return r.contains(failed); }));
    for (const Pass* pass : passes) pass->run(own);
    const auto is_false = [&](const auto& entry) {
      return store.in_force(entry.second) && store.constraint(entry.second).bound < 0;
    };
    return std::ranges::none_of(own.region.entering, [&](TransitionId id) { return store.is_live(id); }) ||
           std::ranges::any_of(store.at(failed).constraints, is_false);
  }

  Var var(const std::string& name) const {
    return static_cast<Var>(std::ranges::find(graph.variables, name, &cfg::Variable::name) -
                            graph.variables.begin());
  }
  /// At the first loop's head. Infinite where there is no bound.
  double high(const std::string& name) const {
    const Limit end = store.at(head).range(var(name)).high;
    return end ? to_double(*end) : HUGE_VAL;
  }
  /// How many variables each cone at that head has.
  std::vector<std::size_t> cone_sizes() const {
    std::vector<std::size_t> sizes;
    for (const ConeId id : store.at(head).cones) sizes.push_back(store.proof().cones[id].variables.size());
    return sizes;
  }

  /// Whatever the passes have added must get through the final pass whole.
  void expect_certified() {
    std::size_t refused = 0;
    certify_or_weaken(graph, store.release(), refused);
    EXPECT_EQ(refused, 0U);
  }

  cfg::Graph graph;
  Budget budget{{}};
  Findings findings;
  Workspace workspace;
  Store& store;
  const Region& loop;
  LocationId head;
  Task task;
};

}  // namespace ellcone::engine
