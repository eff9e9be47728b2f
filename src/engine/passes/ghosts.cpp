// A change of coordinates that parts what a loop conserves from what it contracts. For each pack that has no
// bound and leaves some direction alone, it adds ghost variables for the forms that its matrices conserve and
// for those that they act on, with templates that tie the ghosts to their forms. Two estimates that pull
// together while their mean drifts get a + b and a - b, and the second is then a pack that contracts.
#include <algorithm>

#include "cfg/format.hpp"
#include "engine/linear/templates.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"
#include "numeric/echelon.hpp"

namespace ellcone::engine {
namespace {

/// A basis of forms, each of which is a variable of the program or a new ghost.
struct Coordinates {
  Echelon forms;
  std::map<Index, Var> names;  ///< By pivot.
};

class GhostMaker {
 public:
  GhostMaker(Store& store, const Region& region, std::set<Var> variables)
      : store_(store), graph_(store.graph()), region_(region), variables_(std::move(variables)) {}

  bool run() {
    // Each A - I maps into the span of its rows, so that span is closed under every transition; and a form
    // that is orthogonal to the columns of each A - I only ever gets shifted.
    Coordinates moving;
    Echelon columns;
    for (const TransitionId id : region_.inside) {
      if (!store_.is_live(id)) continue;
      std::map<Var, SparseVector> transposed;
      for (const Var var : variables_) {
        const SparseVector change =
            own_part(after(id, SparseVector::unit(var)).terms) - SparseVector::unit(var);
        moving.forms.insert(change);
        for (const auto& [source, value] : change) transposed[source].add(var, value);
      }
      for (const auto& [source, column] : transposed) columns.insert(column);
    }
    if (moving.forms.rows().size() == variables_.size()) return false;
    Coordinates conserved;
    for (const SparseVector& form : columns.null_space({variables_.begin(), variables_.end()}))
      conserved.forms.insert(form);
    const std::size_t before = store_.proof().ghosts.size();
    add(moving);
    add(conserved);
    return store_.proof().ghosts.size() > before;
  }

 private:
  /// In the graph's own locals, as a ghost's update has to be.
  LinearForm after(TransitionId id, const SparseVector& form) const {
    const auto& updates = graph_.transitions[id].updates;
    return substitute({form, 0}, [&](Var var) { return updates.contains(var) ? &updates.at(var) : nullptr; });
  }

  SparseVector own_part(const SparseVector& form) const {
    SparseVector part;
    for (const auto& [var, value] : form) {
      if (variables_.contains(var)) part.add(var, value);
    }
    return part;
  }

  void add(Coordinates& coordinates) {
    auto next = static_cast<Var>(graph_.variables.size() + store_.proof().ghosts.size());
    for (const auto& [pivot, form] : coordinates.forms.rows())
      coordinates.names[pivot] = form.size() > 1 ? next++ : pivot;
    for (const auto& [pivot, form] : coordinates.forms.rows()) {
      if (form.size() == 1) continue;
      proof::Ghost ghost{cfg::format_form({form, 0}, [&](Var var) { return graph_.variables[var].name; })};
      for (const TransitionId id : region_.entering) ghost.updates[id] = after(id, form);
      for (const TransitionId id : region_.inside) ghost.updates[id] = renamed(after(id, form), coordinates);
      const Var var = store_.add_ghost(std::move(ghost));
      for (const LocationId location : region_.locations) {
        propose_both_ways(store_, location, SparseVector::unit(var));
        propose_both_ways(store_, location, form - SparseVector::unit(var));
      }
    }
  }

  static LinearForm renamed(LinearForm form, const Coordinates& coordinates) {
    const SparseVector terms = form.terms;
    for (const auto& [pivot, row] : coordinates.forms.rows()) {
      form.terms.add_scaled(row, -terms[pivot]);
      form.terms.add(coordinates.names.at(pivot), terms[pivot]);
    }
    return form;
  }

  Store& store_;
  const cfg::Graph& graph_;
  const Region& region_;
  std::set<Var> variables_;
};

void add_ghosts(Task& task) {
  Store& store = task.store;
  const Region& region = task.region;
  const auto is_free = [&](Var var) {
    return var < store.graph().variables.size() && !is_bounded_in(store, region, var);
  };
  std::vector<Pack> packs = packs_of(store, region);
  std::reverse(packs.begin(), packs.end());  // a pack takes in those upstream of it
  std::map<Var, const Pack*> owners;
  for (const Pack& pack : packs) {
    for (const Var var : pack.variables) owners[var] = &pack;
  }
  std::set<Var> covered;

  for (const Pack& pack : packs) {
    if (pack.translates || covered.contains(pack.variables.front()) ||
        std::ranges::none_of(pack.variables, is_free)) {
      continue;
    }
    std::set<Var> variables;
    for (std::vector<Var> pending = pack.variables;
         !pending.empty() && variables.size() <= tuning::most_ghost_sources;) {
      const Var var = pending.back();
      pending.pop_back();
      if (!variables.insert(var).second || !owners.contains(var)) continue;
      std::ranges::copy(owners[var]->variables, std::back_inserter(pending));
      std::ranges::copy_if(owners[var]->upstream, std::back_inserter(pending), is_free);
    }
    if (variables.size() < 2 || variables.size() > tuning::most_ghost_sources) continue;
    covered.insert(variables.begin(), variables.end());
    if (GhostMaker(store, region, std::move(variables)).run()) task.news |= Ghosts;
  }
}

}  // namespace

const Pass passes::ghosts{"ghosts", add_ghosts};

}  // namespace ellcone::engine
