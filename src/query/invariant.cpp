// Writes what is certified at a loop's head as cones, growth formulas and linear relations.
#include <algorithm>

#include "engine/cones/claims.hpp"
#include "engine/linearisation.hpp"
#include "query/cone_report.hpp"
#include "query/results.hpp"

namespace ellcone::query {
namespace {

constexpr std::size_t most_relations = 12;
constexpr int shown_digits = 6;

class Invariant {
 public:
  Invariant(const Analysis& analysis, const cfg::View& view, cfg::LocationId head)
      : graph_(analysis.graph), certified_(analysis.certified), head_(head), names_(analysis, view, head) {
    for (const cfg::Counter& counter : graph_.locations[head].counters) axes_.insert(counter.var);
    for (const proof::ConeId id : certified_.cones_at(head)) {
      for (const Var var : engine::axes_of(certified_.proof().cones[id])) axes_.insert(var);
    }
    for (const proof::ConstraintId id : certified_.constraints_at(head)) {
      const proof::Constraint& constraint = certified_.proof().constraints[id];
      if (!constraint.form.empty() && names_.has_all(constraint.form))
        constraints_[constraint.form] = &constraint;
    }
  }

  proof::InvariantClaim describe(const cfg::View& view, LoopReport& report) && {
    if (const Var counter = graph_.locations[head_].counters.back().var; names_.has(counter))
      report.counter = names_(counter);
    add_cones(report);
    add_formulas(view, report);
    add_relations(report);
    claim_.aliases = names_.aliases();
    return std::move(claim_);
  }

 private:
  Range range(Var var) const { return range_at(certified_, head_, var); }

  /// A bound that grows without end says nothing new about a variable that has a range.
  bool informs(const std::vector<Var>& variables, const std::vector<Var>& axes) const {
    const auto is_bounded = [&](Var var) { return range(var).bounded(); };
    return std::ranges::all_of(axes, is_bounded) || !std::ranges::all_of(variables, is_bounded);
  }

  void add_cones(LoopReport& report) {
    std::vector<const proof::ConeClaim*> cones;
    for (const proof::ConeId id : certified_.cones_at(head_)) cones.push_back(&certified_.proof().cones[id]);
    std::ranges::stable_sort(cones, std::greater{},
                             [](const proof::ConeClaim* cone) { return cone->variables.size(); });
    for (const proof::ConeClaim* cone : cones) {
      const std::vector<Var> axes = engine::axes_of(*cone);
      const bool is_range =
          cone->variables.size() == 1 && (axes.empty() || names_.stands_for_counter(cone->variables[0]));
      if (is_range || !informs(cone->variables, axes) || !names_.has_all(cone->variables) ||
          !names_.has_all(axes))
        continue;
      report.cones.push_back(describe_cone(*cone, graph_.locations[head_], certified_.box(head_), names_));
      claim_.cones.push_back(static_cast<proof::ConeId>(cone - certified_.proof().cones.data()));
    }
  }

  /// Of the constraints that bound a variable by counters alone, the one that grows least.
  void add_formulas(const cfg::View& view, LoopReport& report) {
    std::map<std::pair<Var, bool>, std::pair<Rational, LinearForm>> best;
    for (const auto& [form, constraint] : constraints_) {
      const auto is_own = [&](const Entry& term) { return !axes_.contains(term.index); };
      if (form.size() < 2 || std::ranges::count_if(form, is_own) != 1) continue;
      const Entry& own = *std::ranges::find_if(form, is_own);
      const LinearForm limit =
          LinearForm::variable(own.index) - Rational(1 / own.value) * LinearForm{form, -constraint->bound};
      Rational growth;
      std::vector<Var> axes;
      for (const auto& [var, slope] : limit.terms) {
        growth += sgn(own.value) * slope;
        axes.push_back(var);
      }
      if (!informs({own.index}, axes) || names_.stands_for_counter(own.index)) continue;
      const auto [found, is_new] = best.try_emplace({own.index, own.value > 0}, growth, limit);
      if (!is_new && growth < found->second.first) found->second = {growth, limit};
    }
    for (std::size_t k = 0; k < view.variables.size(); ++k) {
      proof::RelationClaim formula{.value = LinearForm::variable(view.variables[k])};
      for (const bool upper : {false, true}) {
        const auto found = best.find({view.variables[k], upper});
        if (found == best.end()) continue;
        (upper ? report.bounds[k].high_formula : report.bounds[k].low_formula) =
            names_.format(found->second.second);
        (upper ? formula.high : formula.low) = found->second.second;
      }
      if (formula.low || formula.high) claim_.relations.push_back(std::move(formula));
    }
  }

  bool follows_from_ranges(const proof::Constraint& constraint) const {
    Range sum = Range::point(0);
    for (const auto& [var, coefficient] : constraint.form) sum = sum + coefficient * range(var);
    return sum.high && *sum.high <= constraint.bound;
  }

  void add_relations(LoopReport& report) {
    for (const auto& [form, constraint] : constraints_) {
      const Var last = form.back().index;
      const bool is_ghost = last >= graph_.variables.size();
      if (report.relations.size() == most_relations) return;
      if (is_ghost && form.size() == 1 && form.front().value > 0 && range(last).bounded()) {
        const Range exact = range(last);
        const bool is_whole = is_integer(exact.low.value()) && is_integer(exact.high.value());
        const Range shown = is_whole ? exact : engine::rounded_out(exact, shown_digits);
        report.relations.push_back(to_text(shown.low.value()) + " <= " + names_.bare(last) +
                                   " <= " + to_text(shown.high.value()));
        claim_.relations.push_back({LinearForm::number(shown.low.value()), LinearForm::variable(last),
                                    LinearForm::number(shown.high.value())});
      }
      const auto own =
          std::ranges::count_if(form, [&](const Entry& term) { return !axes_.contains(term.index); });
      if (is_ghost || form.size() < 2 || own == 1 ||
          !std::holds_alternative<proof::ByInduction>(constraint->reason) ||
          follows_from_ranges(*constraint)) {
        continue;
      }
      const auto opposite = constraints_.find(Rational(-1) * form);
      const bool is_equality =
          opposite != constraints_.end() && opposite->second->bound == -constraint->bound;
      // Of the many inequalities that hold, those among counts are the ones that a reader looks for.
      if (is_equality ? form.front().value < 0 : !certify::is_integral(graph_, form)) continue;
      LinearForm left;
      LinearForm right = LinearForm::number(constraint->bound);
      for (const auto& [var, coefficient] : form)
        (coefficient > 0 ? left : right).terms.add(var, abs(coefficient));
      report.relations.push_back(names_.format(left) + (is_equality ? " == " : " <= ") +
                                 names_.format(right));
      claim_.relations.push_back({is_equality ? std::optional(right) : std::nullopt, left, right});
    }
  }

  const cfg::Graph& graph_;
  const certify::Certified& certified_;
  cfg::LocationId head_;
  Names names_;
  std::set<Var> axes_;
  std::map<SparseVector, const proof::Constraint*> constraints_;
  proof::InvariantClaim claim_;
};

}  // namespace

proof::InvariantClaim add_invariant(const Analysis& analysis, const cfg::View& view, cfg::LocationId head,
                                    LoopReport& report) {
  return Invariant(analysis, view, head).describe(view, report);
}

}  // namespace ellcone::query
