#include "engine/cases/lemma.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

bool is_entered(const Store& store, LocationId location) {
  return std::ranges::any_of(store.at(location).into, [&](TransitionId id) { return store.is_live(id); });
}

/// Hands the results of one lemma to the main proof.
class Exporter {
 public:
  Exporter(Workspace& main, const Workspace& own, const refinement::RefinedGraph& refined)
      : main_(main),
        own_(own),
        refined_(refined),
        reason_{static_cast<proof::LemmaId>(main.store.proof().lemmas.size())} {}

  bool is_used() const { return is_used_; }

  void export_to(LocationId origin) {
    std::vector<LocationId> cells = refined_.cells_of(origin);
    if (cells.empty()) return;
    if (main_.store.graph().locations[origin].kind == cfg::Location::Kind::Failed) {
      if (is_ruled_out(own_.store, cells.front()) && !is_ruled_out(main_.store, origin))
        is_used_ = main_.store.improve(main_.store.declare(origin, {}), -1, reason_) || is_used_;
      return;
    }
    std::erase_if(cells, [&](LocationId cell) {
      return !own_.store.at(cell).reached || is_ruled_out(own_.store, cell);
    });
    if (cells.empty()) return;
    for (const auto& [form, id] : own_.store.at(cells.front()).constraints) {
      if (!form.empty() && refined_.keeps(form)) export_form(origin, cells, form);
    }
  }

 private:
  void export_form(LocationId origin, const std::vector<LocationId>& cells, const SparseVector& form) {
    const proof::Constraint* widest = nullptr;
    for (const LocationId cell : cells) {
      const auto found = own_.store.at(cell).constraints.find(form);
      if (found == own_.store.at(cell).constraints.end() || !own_.store.in_force(found->second)) return;
      const proof::Constraint& constraint = own_.store.constraint(found->second);
      if (std::holds_alternative<proof::Inherited>(constraint.reason)) return;
      if (widest == nullptr || constraint.bound > widest->bound) widest = &constraint;
    }
    if (widest == nullptr || !main_.store.improve(main_.store.declare(origin, form), widest->bound, reason_))
      return;
    is_used_ = true;
    const auto hint = own_.findings.hints.find({widest->location, form});
    if (hint == own_.findings.hints.end()) return;
    std::vector<TransitionId> path;
    for (const TransitionId id : hint->second)
      std::ranges::copy(refined_.paths[id], std::back_inserter(path));
    main_.findings.hints.insert_or_assign({origin, form}, std::move(path));
  }

  Workspace& main_;
  const Workspace& own_;
  const refinement::RefinedGraph& refined_;
  proof::ByCases reason_;
  bool is_used_ = false;
};

std::map<LocationId, CellResult> results_of(const Store& store, const Parent& parent) {
  const std::vector<LocationId>& failures = parent.scope.failures;
  const auto may_fail = [&](TransitionId id) {
    return !failures.empty() && store.is_live(id) &&
           parent.origin(store.transition(id).to) == failures.front();
  };
  std::map<LocationId, CellResult> results;
  for (const LocationId cell : parent.plan.cells()) {
    if (store.at(cell).reached)
      results[cell] = {store.at(cell).box, std::ranges::any_of(store.at(cell).from, may_fail)};
  }
  return results;
}

}  // namespace

bool Parent::is_loose(LocationId cell, const certify::Box& box) const {
  return std::ranges::any_of(scope.asked, [&](Var var) {
    return evidence.excess(origin(cell), var, box.contains(var) ? box.at(var) : Range{}) >
           tuning::loose_share;
  });
}

std::map<LocationId, CellResult> prove_lemma(Workspace& workspace, const Scope& scope, const Plan& plan,
                                             Evidence& evidence, Depth depth) {
  const Parent parent{scope, plan, evidence};
  Findings findings;
  Workspace own(plan.graph(), workspace.store.budget(), findings);
  own.parent = &parent;
  own.depth = depth;
  for (LocationId id = 0; id < plan.refined().places.size(); ++id) {
    if (plan.refined().places[id].is_boundary) inherit(own.store, workspace.store, plan.refined(), id);
  }
  ++workspace.lemmas_tried;
  workspace.analyse(own);
  workspace.findings.search_nodes += findings.search_nodes;

  std::map<LocationId, CellResult> results = results_of(own.store, parent);
  conclude_lemma(workspace, own, plan.recipe(), plan.refined());
  return results;
}

void conclude_lemma(Workspace& main, Workspace& own, const refinement::Recipe& recipe,
                    const refinement::RefinedGraph& refined) {
  std::set<LocationId> origins;
  for (const refinement::Place& place : refined.places) origins.insert(place.origin);
  origins.erase(cfg::entry);
  Exporter exporter(main, own, refined);
  for (const LocationId origin : origins) exporter.export_to(origin);
  if (exporter.is_used()) main.store.add_lemma({recipe, own.store.release()});
}

void inherit(Store& store, const Store& main, const refinement::RefinedGraph& refined, LocationId location,
             const std::set<Var>& left_out) {
  const auto is_left_out = [&](const Entry& term) { return left_out.contains(term.index); };
  for (const auto& [form, id] : main.at(refined.places[location].origin).constraints) {
    if (main.in_force(id) && !form.empty() && refined.keeps(form) && std::ranges::none_of(form, is_left_out))
      store.improve(store.declare(location, form), main.constraint(id).bound, proof::Inherited{id});
  }
}

bool is_ruled_out(const Store& store, LocationId failed) {
  const Place& place = store.at(failed);
  const auto nothing = place.constraints.find({});
  return !is_entered(store, failed) ||
         (nothing != place.constraints.end() && store.in_force(nothing->second) &&
          store.constraint(nothing->second).bound < 0);
}

}  // namespace ellcone::engine
