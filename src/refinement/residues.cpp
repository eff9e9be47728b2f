// Congruences (Granger, 1989) by trace partitioning: each location gets a cell for each tuple of residues
// that runs can bring to it. Within a cell, a guard on integers moves in to the nearest value of the right
// residue.
#include "cfg/integer_terms.hpp"
#include "refinement/moves.hpp"
#include "refinement/simplify.hpp"

namespace ellcone::refinement {
namespace {

/// Those that are known, each from zero up to the modulus.
using Residues = std::map<Var, Rational>;

Rational reduced(const Rational& value, const Rational& modulus) {
  return value - modulus * floor_of(value / modulus);
}

/// The number of which a Wrap or a Modulo takes whole multiples off its first argument; else zero.
Rational period_of(const cfg::Local& local) {
  if (local.kind == cfg::Local::Kind::Wrap) return cfg::modulus_of(local);
  const bool is_by_constant = local.kind == cfg::Local::Kind::Modulo && local.arguments.back().is_constant();
  return is_by_constant ? Rational(abs(local.arguments.back().constant)) : Rational(0);
}

/// One transition, taken from a cell.
class ResidueStep {
 public:
  ResidueStep(const cfg::Transition& transition, const std::vector<cfg::Variable>& variables,
              const Residues& before, const Rational& modulus, Meter& meter)
      : old_(transition), variables_(variables), known_(before), modulus_(modulus), meter_(meter) {
    meter.pay_for(transition);
    for (Index k = 0; k < old_.locals.size(); ++k) {
      const Rational period = period_of(old_.locals[k]);
      const Limit residue = period != 0 ? residue_of(old_.locals[k].arguments.front()) : std::nullopt;
      if (residue) learn(k, period, *residue);
    }
  }

  Residues after(const std::vector<Var>& tracked) const {
    Residues result;
    for (const Var var : tracked) {
      const auto update = old_.updates.find(var);
      if (Limit residue =
              residue_of(update == old_.updates.end() ? LinearForm::variable(var) : update->second))
        result.emplace(var, std::move(*residue));
    }
    return result;
  }

  /// Nothing if plainly no run takes it from this cell.
  std::optional<cfg::Transition> strengthened() const {
    cfg::Transition result{old_.from, old_.to, old_.locals, ends_, old_.updates};
    for (cfg::Guard guard : old_.guards) {
      const Limit residue = guard.strict ? std::nullopt : residue_of(guard.form);
      if (residue) guard.form.constant += reduced(-*residue, modulus_);
      result.guards.push_back(std::move(guard));
    }
    return simplified(std::move(result), variables_, meter_);
  }

 private:
  Limit residue_of(const LinearForm& form) const {
    Rational sum = form.constant;
    for (const auto& [var, coefficient] : form.terms) {
      const bool is_whole =
          cfg::is_local(var) ? old_.locals[var - cfg::first_local].integer : variables_[var].integer;
      if (!is_whole || !is_integer(coefficient)) return std::nullopt;
      if (is_integer(coefficient / modulus_)) continue;
      if (!known_.contains(var)) return std::nullopt;
      sum += coefficient * known_.at(var);
    }
    return is_integer(sum) ? Limit(reduced(sum, modulus_)) : std::nullopt;
  }

  /// The local is congruent to its argument modulo its period, and so to `residue` modulo their common
  /// divisor.
  void learn(Index local, const Rational& period, const Rational& residue) {
    if (!is_integer(period)) return;
    const Rational common = Integer(gcd(period.get_num(), modulus_.get_num()));
    const Var var = cfg::first_local + local;
    if (common == modulus_) known_[var] = residue;
    const Range range =
        meet(old_.locals[local].range, GuardRanges(old_, meter_).box_range(LinearForm::variable(var)));
    if (range.low) {
      const Rational least = *range.low + reduced(residue - *range.low, common);
      ends_.push_back({LinearForm::number(least) - LinearForm::variable(var)});
    }
    if (range.high) {
      const Rational most = *range.high - reduced(*range.high - residue, common);
      ends_.push_back({LinearForm::variable(var) - LinearForm::number(most)});
    }
  }

  const cfg::Transition& old_;
  const std::vector<cfg::Variable>& variables_;
  Residues known_;  ///< Of variables before the transition, and of its locals.
  const Rational& modulus_;
  Meter& meter_;
  std::vector<cfg::Guard> ends_;  ///< The ranges that the locals' residues leave them.
};

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const SplitByResidue& move) {
  Builder builder(source);
  Meter& meter = builder.meter();
  check_modular(source, move.variables, move.modulus, meter);
  const cfg::Graph& graph = source.graph;
  std::vector<std::vector<cfg::TransitionId>> leaving(graph.locations.size());
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id)
    leaving[graph.transitions[id].from].push_back(id);

  // Each location's cells are numbered as they are found. A step's ends are such numbers at first.
  std::vector<std::map<Residues, cfg::LocationId>> cells(graph.locations.size());
  std::vector<std::pair<cfg::TransitionId, cfg::Transition>> steps;
  std::vector<std::pair<cfg::LocationId, Residues>> pending{{cfg::entry, {}}};
  cells[cfg::entry][{}] = 0;
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const auto [from, before] = pending[next];
    for (const cfg::TransitionId id : leaving[from]) {
      const cfg::LocationId to = graph.transitions[id].to;
      const ResidueStep step(graph.transitions[id], graph.variables, before, move.modulus, meter);
      std::optional<cfg::Transition> transition = step.strengthened();
      if (!transition) continue;
      meter.spend(16 + 4 * move.variables.size());
      demand(steps.size() < limits::transitions, "the graph has more transitions than the limit allows");
      const cfg::Location::Kind kind = graph.locations[to].kind;
      const bool is_split = kind == cfg::Location::Kind::Head || kind == cfg::Location::Kind::Join;
      const auto [cell, is_new] =
          cells[to].try_emplace(is_split ? step.after(move.variables) : Residues{}, cells[to].size());
      if (is_new) pending.emplace_back(to, cell->first);
      transition->from = cells[from].at(before);
      transition->to = cell->second;
      steps.emplace_back(id, std::move(*transition));
    }
  }

  for (cfg::LocationId id = 0; id < cells.size(); ++id) {
    for (std::size_t k = 0; k < std::max<std::size_t>(cells[id].size(), 1); ++k) builder.copy_location(id);
  }
  for (auto& [id, transition] : steps) {
    transition.from += builder.number(graph.transitions[id].from);
    transition.to += builder.number(graph.transitions[id].to);
    builder.add_transition(std::move(transition), source.paths[id]);
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
