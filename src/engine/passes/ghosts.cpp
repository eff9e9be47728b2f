// A change of coordinates that parts what a loop conserves from what it contracts. For each pack that has no
// bound and leaves some direction alone, it adds ghost variables for the forms that its matrices conserve and
// for those that they act on, with templates that tie the ghosts to their forms. Two estimates that pull
// together while their mean drifts get a + b and a - b, and the second is then a pack that contracts. A
// tracking loop gets its errors: of the position, and also of the speed if its input is a ramp.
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
    keep_contracting(moving.forms);
    Coordinates conserved;
    for (const SparseVector& form : columns.null_space({variables_.begin(), variables_.end()}))
      conserved.forms.insert(form);
    const std::size_t before = store_.proof().ghosts.size();
    add(moving);
    add(conserved);
    return store_.proof().ghosts.size() > before;
  }

 private:
  /// A chain of integrators leaves drifting forms among the rows of A - I, such as the speed of a ramp. Each
  /// further factor A - I takes out one link of the chain, and what is left is still closed.
  void keep_contracting(Echelon& forms) const {
    for (Echelon span = forms; !span.rows().empty();) {
      Echelon next;
      for (const TransitionId id : region_.inside) {
        if (!store_.is_live(id)) continue;
        for (const auto& [pivot, form] : span.rows()) next.insert(own_part(after(id, form).terms) - form);
      }
      if (next.rows().size() == span.rows().size()) {
        forms = std::move(span);
        return;
      }
      span = std::move(next);
    }
  }

  /// A variable can be its own coordinate only if its updates read none that a ghost stands in for.
  bool reads_only_variables(const Echelon& forms) const {
    const auto is_plain = [&](const Entry& term) {
      const auto row = forms.rows().find(term.index);
      return row != forms.rows().end() && row->second.size() == 1;
    };
    return std::ranges::all_of(forms.rows(), [&](const auto& row) {
      return row.second.size() > 1 || std::ranges::all_of(region_.inside, [&](TransitionId id) {
               return !store_.is_live(id) ||
                      std::ranges::all_of(own_part(after(id, row.second).terms), is_plain);
             });
    });
  }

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
    const bool keeps_variables = reads_only_variables(coordinates.forms);
    for (const auto& [pivot, form] : coordinates.forms.rows())
      coordinates.names[pivot] = form.size() == 1 && keeps_variables ? pivot : next++;
    for (const auto& [pivot, form] : coordinates.forms.rows()) {
      if (coordinates.names[pivot] == pivot) continue;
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
