// Reads a loop's modes off the lemmas. Their cells suggest conditions on flags and parameters. Under each
// condition, a range is the hull over all the cells that it allows, so cells that differ only by their past
// are merged, and so are neighbours that share an end of a parameter's range.
#include <algorithm>

#include "engine/cones/claims.hpp"
#include "engine/linearisation.hpp"
#include "query/cone_report.hpp"
#include "query/results.hpp"

namespace ellcone::query {
namespace {

using certify::CertifiedLemma;
using Condition = std::map<Var, Range>;

constexpr int condition_digits = 6;

struct Mode {
  Condition condition;
  std::map<proof::LemmaId, std::vector<cfg::LocationId>> allowed;
  std::map<Var, Range> ranges;
};

bool is_about(const cfg::Guard& guard, Var var) {
  return guard.form.terms.size() == 1 && guard.form.terms.front().index == var;
}

bool allows(const Condition& condition, const CertifiedLemma& lemma, cfg::LocationId cell) {
  for (const auto& [var, range] : condition) {
    if (!lemma.refined.kept[var]) continue;
    const Range own = range_at(lemma.certified, cell, var);
    if ((own.high && range.low && *own.high < *range.low) ||
        (own.low && range.high && *range.high < *own.low))
      return false;
    for (const cfg::Guard& guard : lemma.refined.places[cell].conditions) {
      if (!is_about(guard, var)) continue;
      const Limit least = (guard.form.terms[var] * range + Range::point(guard.form.constant)).low;
      if (least && (guard.strict ? *least >= 0 : *least > 0)) return false;
    }
  }
  return true;
}

std::string text_of(const proof::BoundClaim& part) {
  if (part.low == part.high) return part.name + " == " + to_text(part.low.value());
  if (!part.high) return part.name + " >= " + to_text(part.low.value());
  const std::string upper = part.name + " <= " + to_text(*part.high);
  return part.low ? to_text(*part.low) + " <= " + upper : upper;
}

std::optional<double> nearest(const Limit& end) {
  return end ? std::optional(to_double(*end)) : std::nullopt;
}

class Modes {
 public:
  Modes(const Analysis& analysis, const cfg::View& view, cfg::LocationId head, LoopReport& report)
      : analysis_(analysis), lemmas_(analysis.certified.lemmas()), view_(view), head_(head), report_(report) {
    std::map<std::string, int> uses;
    for (const VariableBound& bound : report.bounds) ++uses[bound.name];
    for (std::size_t k = 0; k < view.variables.size(); ++k) {
      if (uses[report.bounds[k].name] == 1) named_[view.variables[k]] = &report.bounds[k];
    }
    for (proof::LemmaId id = 0; id < lemmas_.size(); ++id) {
      std::vector<cfg::LocationId> cells = lemmas_[id].refined.cells_of(head);
      std::erase_if(cells, [&](cfg::LocationId cell) { return !lemmas_[id].certified.reaches(cell); });
      if (cells.size() > 1) cells_[id] = std::move(cells);
    }
  }

  std::vector<proof::ModeClaim> describe() && {
    // Of the lemmas that split by the same variables, the last has the finest cells.
    std::map<std::vector<Var>, proof::LemmaId> splits;
    for (const auto& [id, cells] : cells_) splits[deciding_variables(id)] = id;
    for (const auto& [variables, id] : splits) add_split(conditions_of(id, variables));
    return std::move(claims_);
  }

 private:
  Range overall(Var var) const { return range_at(analysis_.certified, head_, var); }

  /// The values that a variable may have in a cell, with ends that are short enough to print.
  Range extent(const CertifiedLemma& lemma, cfg::LocationId cell, Var var) const {
    Range range = meet(overall(var), range_at(lemma.certified, cell, var));
    for (const cfg::Guard& guard : lemma.refined.places[cell].conditions) {
      if (!is_about(guard, var)) continue;
      const Rational end = -guard.form.constant / guard.form.terms[var];
      range = meet(range, guard.form.terms[var] > 0 ? Range{std::nullopt, end} : Range{end, std::nullopt});
    }
    if (!named_.at(var)->integer)
      return range.empty() || range.low == range.high ? range : engine::rounded_out(range, condition_digits);
    if (range.low) range.low = ceil_of(*range.low);
    if (range.high) range.high = floor_of(*range.high);
    return range;
  }

  /// The flags that the lemma splits by, and the parameters whose ranges differ among its cells.
  std::vector<Var> deciding_variables(proof::LemmaId id) const {
    const CertifiedLemma& lemma = lemmas_[id];
    const std::vector<cfg::LocationId>& cells = cells_.at(id);
    std::vector<Var> variables;
    for (const auto& [var, bound] : named_) {
      if (!lemma.refined.kept[var]) continue;
      bool is_split = bound->unchanged;
      bool differs = false;
      const Range first = extent(lemma, cells.front(), var);
      for (const cfg::LocationId cell : cells) {
        for (const cfg::Guard& guard : lemma.refined.places[cell].conditions)
          is_split = is_split || is_about(guard, var);
        differs = differs || (is_split && first != extent(lemma, cell, var));
      }
      if (differs) variables.push_back(var);
    }
    return variables;
  }

  /// In increasing order, and each once.
  std::vector<Condition> conditions_of(proof::LemmaId id, const std::vector<Var>& variables) const {
    std::map<std::vector<std::pair<Limit, Limit>>, Condition> sorted;
    for (const cfg::LocationId cell : cells_.at(id)) {
      Condition condition;
      std::vector<std::pair<Limit, Limit>> key;
      bool is_possible = true;
      for (const Var var : variables) {
        const Range range = extent(lemmas_[id], cell, var);
        is_possible = is_possible && !range.empty();
        key.emplace_back(range.low, range.high);
        if (range.low || range.high) condition[var] = range;
      }
      if (is_possible && !condition.empty()) sorted.emplace(std::move(key), std::move(condition));
    }
    std::vector<Condition> conditions;
    conditions.reserve(sorted.size());
    for (auto& [key, condition] : sorted) conditions.push_back(std::move(condition));
    return conditions;
  }

  /// Nothing if the lemmas show that the condition never holds.
  std::optional<Mode> mode_of(const Condition& condition) const {
    Mode mode{condition};
    for (const auto& [id, cells] : cells_) {
      const CertifiedLemma& lemma = lemmas_[id];
      std::vector<cfg::LocationId> allowed = cells;
      std::erase_if(allowed, [&](cfg::LocationId cell) { return !allows(condition, lemma, cell); });
      if (allowed.empty()) return std::nullopt;
      if (allowed.size() == cells.size()) continue;
      for (const auto& [var, bound] : named_) {
        if (!lemma.refined.kept[var] || condition.contains(var)) continue;
        Range range = range_at(lemma.certified, allowed.front(), var);
        for (const cfg::LocationId cell : allowed) range = hull(range, range_at(lemma.certified, cell, var));
        Range& known = mode.ranges.try_emplace(var, overall(var)).first->second;
        known = meet(known, range);
        if (known.empty()) return std::nullopt;
      }
      mode.allowed[id] = std::move(allowed);
    }
    return mode;
  }

  void add_split(const std::vector<Condition>& conditions) {
    std::vector<Mode> modes;
    std::set<Var> narrowed;
    for (const Condition& condition : conditions) {
      std::optional<Mode> mode = mode_of(condition);
      if (!mode) continue;
      for (const auto& [var, range] : mode->ranges) {
        if (range != overall(var)) narrowed.insert(var);
      }
      modes.push_back(std::move(*mode));
    }
    const std::size_t split = report_.modes.empty() ? 0 : report_.modes.back().split + 1;
    for (const Mode& mode : modes) add_mode(mode, narrowed, split);
  }

  void add_mode(const Mode& mode, const std::set<Var>& narrowed, std::size_t split) {
    ModeReport report{.split = split};
    proof::ModeClaim claim;
    for (const auto& [var, range] : mode.condition) {
      claim.condition.push_back({named_.at(var)->name, range.low, range.high});
      report.when.push_back({named_.at(var)->name, nearest(range.low), nearest(range.high)});
      report.condition += (report.condition.empty() ? "" : " and ") + text_of(claim.condition.back());
    }
    for (const auto& [var, range] : mode.ranges) {
      if (!narrowed.contains(var) || (!range.low && !range.high)) continue;
      report.bounds.push_back({.name = named_.at(var)->name, .integer = named_.at(var)->integer});
      claim.bounds.push_back(write_range(range, report.bounds.back()));
    }
    // Of the cones on the same variables, the last lemma's is shown.
    std::map<std::vector<Var>, proof::LemmaCone> cones;
    for (const auto& [id, cells] : mode.allowed) {
      claim.lemmas.push_back(id);
      if (cells.size() != 1) continue;
      for (const proof::ConeId cone : lemmas_[id].certified.cones_at(cells.front())) {
        const proof::ConeClaim& own = lemmas_[id].certified.proof().cones[cone];
        if (is_shown(lemmas_[id], own)) cones[own.variables] = {id, cone};
      }
    }
    for (const auto& [variables, cone] : cones) {
      report.cones.push_back(describe(cone));
      claim.cones.push_back(cone);
    }
    if (report.bounds.empty() && report.cones.empty()) return;
    report_.modes.push_back(std::move(report));
    claims_.push_back(std::move(claim));
  }

  /// A lemma speaks of the program only through the variables that it keeps.
  bool is_shown(const CertifiedLemma& lemma, const proof::ConeClaim& cone) const {
    const auto is_named = [&](Var var) { return named_.contains(var) && lemma.refined.kept[var]; };
    return cone.variables.size() > 1 && std::ranges::all_of(cone.variables, is_named) &&
           std::ranges::all_of(engine::axes_of(cone), is_named);
  }

  ConeReport describe(const proof::LemmaCone& which) const {
    const auto& [refined, certified] = lemmas_[which.lemma];
    const proof::ConeClaim& cone = certified.proof().cones[which.cone];
    return describe_cone(cone, refined.graph.locations[cone.location], certified.box(cone.location),
                         Names(refined.graph, certified, view_, cone.location));
  }

  const Analysis& analysis_;
  const std::vector<CertifiedLemma>& lemmas_;
  const cfg::View& view_;
  cfg::LocationId head_;
  LoopReport& report_;
  std::map<Var, const VariableBound*>
      named_;  ///< The variables in scope that share their name with no other.
  std::map<proof::LemmaId, std::vector<cfg::LocationId>> cells_;  ///< The live ones, where there are several.
  std::vector<proof::ModeClaim> claims_;
};

}  // namespace

std::vector<proof::ModeClaim> add_modes(const Analysis& analysis, const cfg::View& view, cfg::LocationId head,
                                        LoopReport& report) {
  if (analysis.certified.lemmas().empty()) return {};
  return Modes(analysis, view, head, report).describe();
}

}  // namespace ellcone::query
