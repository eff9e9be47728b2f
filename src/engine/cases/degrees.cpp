#include "engine/cases/degrees.hpp"

#include <algorithm>

#include "engine/cases/lemma.hpp"
#include "engine/tuning.hpp"
#include "refinement/polynomial.hpp"

namespace ellcone::engine {
namespace {

using refinement::Expansion;
using refinement::Monomial;
using Monomials = std::set<Monomial>;

/// Nothing unless the transition adds a constant, other than zero, to the variable.
Limit stride_of(const cfg::Transition& transition, Var var) {
  const auto found = transition.updates.find(var);
  const bool shifts = found != transition.updates.end() && found->second.terms == SparseVector::unit(var) &&
                      found->second.constant != 0;
  return shifts ? Limit(found->second.constant) : std::nullopt;
}

/// The degrees to which the variables of one loop nest grow.
class Degrees {
 public:
  Degrees(const Store& store, const Region& region, const Monomials& products)
      : store_(store), graph_(store.graph()), region_(region), changed_(changed_by(store, region.inside)) {
    std::ranges::copy_if(region.inside, std::back_inserter(inside_),
                         [&](TransitionId id) { return store.is_live(id); });
    for (const Monomial& product : products) multiplied_.insert(product.begin(), product.end());
    for (const LocationId id : region.locations) {
      if (graph_.locations[id].kind == cfg::Location::Kind::Head) add_loop(id);
    }
    for (const Pack& pack : packs_of(store, region)) add_pack(pack);
  }

  bool has_known_length() const {
    const std::vector<cfg::Counter>& counters = graph_.locations[region_.locations.front()].counters;
    return !counters.empty() && is_bounded_in(store_, region_, counters.front().var);
  }

  /// What an inner loop has summed so far lacks the degrees that the loops round it will add.
  void add_monomials(Monomials& all, const Monomial& start = {}, std::size_t depth = 1) const {
    for (auto next = depths_.lower_bound(start.empty() ? 0 : start.back()); next != depths_.end(); ++next) {
      Monomial longer = start;
      longer.push_back(next->first);
      const std::size_t deepest = std::max(depth, next->second);
      if (longer.size() + deepest > std::min(highest_, tuning::highest_degree) + 1 ||
          all.size() > tuning::most_monomials)
        continue;
      if (longer.size() > 1) all.insert(longer);
      add_monomials(all, longer, deepest);
    }
  }

 private:
  /// The program's own variable that moves in step with the counter, since its guards and checks speak of
  /// that.
  Var index_of(LocationId head) const {
    const Var counter = graph_.locations[head].counters.back().var;
    if (!graph_.variables[counter].auxiliary) return counter;
    std::pair<int, Var> best{0, counter};
    for (const Var var : graph_.locations[head].scope) {
      std::set<Limit> strides;
      for (const TransitionId id : inside_) {
        if (stride_of(graph_.transitions[id], counter))
          strides.insert(stride_of(graph_.transitions[id], var));
      }
      if (graph_.variables[var].auxiliary || strides.size() != 1 || !*strides.begin()) continue;
      const int merit = 1 + (guards_on(head, var).empty() ? 0 : 2) + (multiplied_.contains(var) ? 1 : 0);
      if (merit > best.first) best = {merit, var};
    }
    return best.second;
  }

  std::vector<SparseVector> guards_on(LocationId head, Var var) const {
    std::vector<SparseVector> forms;
    for (const TransitionId id : store_.at(head).from) {
      if (!region_.contains(graph_.transitions[id].to)) continue;
      for (const cfg::Guard& guard : graph_.transitions[id].guards) {
        if (guard.form.terms[var] != 0) forms.push_back(state_part(guard.form.terms));
      }
    }
    return forms;
  }

  /// An inner loop adds a degree only if its length depends on a parameter or an outer loop's index.
  void add_loop(LocationId head) {
    const std::vector<cfg::Counter>& counters = graph_.locations[head].counters;
    if (counters.empty()) return;
    const Var index = index_of(head);
    std::vector<SparseVector> limits = guards_on(head, index);
    for (const TransitionId id : store_.at(head).into) {
      const LinearForm* start = store_.transition(id).update(index);
      if (start != nullptr && start->terms[index] == 0) limits.push_back(state_part(start->terms));
    }
    bool varies = counters.size() == 1;
    for (const SparseVector& limit : limits) {
      for (const auto& [var, value] : limit) {
        const bool is_parameter = !changed_.contains(var) && store_.at(head).has_in_scope(var);
        if (is_parameter) add_base(var, 1);
        varies = varies ||
                 (var != index && (is_parameter || depths_.contains(var) || graph_.variables[var].auxiliary));
      }
    }
    if (!varies) return;
    varying_.insert(counters.back().var);
    add_base(index, depth_at(head));
  }

  void add_base(Var var, std::size_t depth) {
    depths_.try_emplace(var, depth);
    degrees_[var] = 1;
  }

  std::size_t depth_at(LocationId location) const {
    return std::ranges::count_if(graph_.locations[location].counters,
                                 [&](const cfg::Counter& counter) { return varying_.contains(counter.var); });
  }

  void add_pack(const Pack& pack) {
    const Var first = pack.variables.front();
    if (depths_.contains(first) || graph_.variables.size() <= first || graph_.variables[first].auxiliary ||
        (!has_known_length() && is_bounded_in(store_, region_, first)))
      return;
    std::size_t degree = 0;
    for (const Var var : pack.upstream) degree = std::max(degree, degrees_[var]);
    for (const TransitionId id : inside_) {
      const cfg::Transition& transition = graph_.transitions[id];
      const auto update = transition.updates.find(first);
      if (!pack.accumulates || update == transition.updates.end() || update->second.terms[first] != 1)
        continue;
      const LinearForm increment = update->second - LinearForm::variable(first);
      degree = std::max(degree, degree_of(transition, increment) + depth_at(transition.from));
    }
    for (const Var var : pack.variables) degrees_[var] = degree;
    highest_ = std::max(highest_, degree);
  }

  /// A parameter with no bound that is summed becomes one more base.
  std::size_t degree_of(const cfg::Transition& transition, const LinearForm& form) {
    refinement::Meter meter(0);
    std::size_t highest = 0;
    for (const auto& [monomial, value] : Expansion(transition, meter).of(form)) {
      std::size_t degree = 0;
      for (const Var var : monomial) {
        if (cfg::is_local(var)) continue;
        if (!changed_.contains(var) && !is_bounded_in(store_, region_, var)) add_base(var, 1);
        degree += degrees_[var];
      }
      highest = std::max(highest, degree);
    }
    return highest;
  }

  const Store& store_;
  const cfg::Graph& graph_;
  const Region& region_;
  std::set<Var> changed_;
  std::vector<TransitionId> inside_;  ///< The live ones.
  std::set<Var> multiplied_;
  std::set<Var> varying_;              ///< The counters of the loops that add a degree.
  std::map<Var, std::size_t> depths_;  ///< The indices and parameters, with how many such loops they are in.
  std::map<Var, std::size_t> degrees_;
  std::size_t highest_ = 0;
};

/// Products of reals belong to non-linear dynamics, which enclosures handle.
Monomials integer_products(const Store& store) {
  const cfg::Graph& graph = store.graph();
  const auto is_whole = [&](Var var) { return !cfg::is_local(var) && graph.variables[var].integer; };
  Monomials products;
  for (TransitionId id = 0; id < graph.transitions.size(); ++id) {
    if (!store.is_live(id)) continue;
    refinement::Meter meter(0);
    const Expansion expansion(graph.transitions[id], meter);
    for (const auto& [local, polynomial] : expansion.locals()) {
      for (const auto& [monomial, value] : polynomial) {
        if (monomial.size() > 1 && std::ranges::all_of(monomial, is_whole)) products.insert(monomial);
      }
    }
  }
  return products;
}

/// With the monomials that their updates read. None if there is no end to those.
Monomials closure(const Store& store, Monomials all) {
  const cfg::Graph& graph = store.graph();
  for (std::vector<Monomial> pending(all.begin(), all.end()); !pending.empty();) {
    const Monomial monomial = std::move(pending.back());
    pending.pop_back();
    if (all.size() > tuning::most_monomials || monomial.size() > tuning::highest_degree) return {};
    for (TransitionId id = 0; id < graph.transitions.size(); ++id) {
      const cfg::Transition& transition = graph.transitions[id];
      const auto is_updated = [&](Var var) { return transition.updates.contains(var); };
      if (!store.is_live(id) || store.at(transition.to).from.empty() ||
          std::ranges::none_of(monomial, is_updated))
        continue;
      refinement::Meter meter(0);
      const auto after = Expansion(transition, meter).of(monomial, transition.updates);
      if (!after) return {};
      for (const auto& [term, value] : *after) {
        if (term.size() > 1 && !cfg::is_local(term.back()) && all.insert(term).second)
          pending.push_back(term);
      }
    }
  }
  return all;
}

bool has_open_check(const Store& store) {
  return std::ranges::any_of(store.graph().checks,
                             [&](const cfg::CheckSite& site) { return !is_ruled_out(store, site.failed); });
}

}  // namespace

std::vector<Monomial> likely_monomials(const Store& store, const std::vector<Region>& regions) {
  const bool is_open = has_open_check(store);
  Monomials all;
  try {
    if (is_open) all = closure(store, integer_products(store));
    const Monomials products = all;
    for (const Region& region : regions) {
      if (!region.is_loop()) continue;
      const Degrees degrees(store, region, products);
      Monomials more = all;
      if (is_open || degrees.has_known_length()) degrees.add_monomials(more);
      if (more.size() <= tuning::most_monomials) all = std::move(more);
    }
  } catch (const refinement::BadMove&) {
    return {};  // multiplying out passed a limit, and so would the lift
  }
  std::vector<Monomial> ordered(all.begin(), all.end());
  std::ranges::stable_sort(ordered, {}, &Monomial::size);
  return ordered;
}

}  // namespace ellcone::engine
