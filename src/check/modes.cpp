#include "check/modes.hpp"

#include <algorithm>

#include "check/json_reader.hpp"

namespace ellcone::check {
namespace {

/// Keeps the output in proportion to the certificate, as each line repeats the condition.
constexpr std::uint64_t units_for_a_printed_byte = 300;

std::string text_of(const proof::BoundClaim& bound) {
  if (bound.low && bound.low == bound.high) return bound.name + " == " + to_text(*bound.low);
  return bound.name + " in [" + (bound.low ? to_text(*bound.low) : "-inf") + ", " +
         (bound.high ? to_text(*bound.high) : "inf") + "]";
}

bool is_below(const Range& first, const Range& second) {
  return first.high && second.low && *first.high < *second.low;
}

/// Whether the guard reads only this variable, and fails for each value in the range.
bool fails_throughout(const cfg::Guard& guard, Var var, const Range& range) {
  if (guard.form.terms.size() != 1 || guard.form.terms.front().index != var) return false;
  const Rational& coefficient = guard.form.terms.front().value;
  const Limit& best = coefficient > 0 ? range.low : range.high;
  if (!best) return false;
  const Rational least = coefficient * *best + guard.form.constant;
  return guard.strict ? least >= 0 : least > 0;
}

}  // namespace

Var Modes::variable(const std::string& name) const {
  if (scope_.count(name) != 1) throw Refusal(quote(name) + " is not the name of one variable there");
  return scope_.find(name)->second;
}

bool Modes::is_allowed(const CheckedLemma& lemma, cfg::LocationId cell) const {
  if (!lemma.setting.is_live(cell)) return false;
  const Box& box = lemma.boxes[cell];
  const std::vector<cfg::Guard>& guards = lemma.refined.places[cell].conditions;
  for (const auto& [var, range] : condition_) {
    main_.work.charge_fractions(1 + guards.size(), words(range));
    if (!lemma.refined.kept[var]) continue;
    if (box.contains(var) && (is_below(box.at(var), range) || is_below(range, box.at(var)))) return false;
    for (const cfg::Guard& guard : guards) {
      if (fails_throughout(guard, var, range)) return false;
    }
  }
  return true;
}

std::vector<cfg::LocationId> Modes::allowed_cells(proof::LemmaId id) const {
  require(id < lemmas_.size(), "it names a lemma that the proof does not have");
  main_.work.charge(lemmas_[id].refined.places.size(), 20);
  std::vector<cfg::LocationId> cells = lemmas_[id].refined.cells_of(head_);
  require(!cells.empty(), "the lemma's cells do not cover the loop");
  std::erase_if(cells, [&](cfg::LocationId cell) { return !is_allowed(lemmas_[id], cell); });
  return cells;
}

/// Whether the box gives sign * var <= sign * end.
bool Modes::implies(const Box& box, Var var, int sign, const Rational& end) const {
  main_.work.charge_fractions(1, words(end));
  if (!box.contains(var)) return false;
  const Limit& known = sign > 0 ? box.at(var).high : box.at(var).low;
  if (!known) return false;
  const Rational bound = sign * *known;
  return (main_.graph.variables[var].integer ? floor_of(bound) : bound) <= sign * end;
}

void Modes::require_end(Var var, int sign, const Limit& end) const {
  if (!end || implies(boxes_[head_], var, sign, *end)) return;
  main_.work.charge(allowed_.size(), 20);
  for (const auto& [id, cells] : allowed_) {
    const CheckedLemma& lemma = lemmas_[id];
    const auto holds = [&](cfg::LocationId cell) { return implies(lemma.boxes[cell], var, sign, *end); };
    if (lemma.refined.kept[var] && std::ranges::all_of(cells, holds)) return;
  }
  throw Refusal("no lemma gives such a bound in every cell that the condition allows");
}

std::vector<std::string> Modes::confirm_cone(const proof::LemmaCone& claim) {
  require(allowed_.contains(claim.lemma) && allowed_.at(claim.lemma).size() == 1,
          "a cone needs a listed lemma, of which the condition allows exactly one cell");
  const CheckedLemma& lemma = lemmas_[claim.lemma];
  main_.work.charge(scope_.size(), 20);
  std::vector<Var> kept;
  for (const auto& [name, var] : scope_) {
    if (lemma.refined.kept[var] && scope_.count(name) == 1) kept.push_back(var);
  }
  Invariants& invariants =
      invariants_.try_emplace(claim.lemma, program_, lemma.setting, "Q" + std::to_string(claim.lemma) + "_")
          .first->second;
  return invariants.confirm(allowed_.at(claim.lemma).front(), kept, {.cones = {claim.cone}});
}

std::vector<std::string> Modes::confirm(cfg::LocationId head, const std::vector<Var>& scope,
                                        const proof::ModeClaim& claim) {
  head_ = head;
  scope_.clear();
  condition_.clear();
  allowed_.clear();
  main_.work.charge(1 + scope.size(), units_for_a_printed_byte);
  for (const Var var : scope) scope_.emplace(main_.graph.variables[var].name, var);
  require(!claim.condition.empty(), "a mode has no condition");
  std::string when;
  for (const proof::BoundClaim& part : claim.condition) {
    require(condition_.emplace(variable(part.name), Range{part.low, part.high}).second,
            "a mode's condition lists a variable twice");
    when += (when.empty() ? "when " : " and ") + text_of(part);
  }
  std::vector<std::string> lines;
  const auto add_line = [&](const std::string& fact) {
    main_.work.charge(when.size() + fact.size(), units_for_a_printed_byte);
    lines.push_back(when + ": " + fact);
  };
  within([&] { return when; },
         [&] {
           for (const proof::LemmaId id : claim.lemmas) allowed_[id] = allowed_cells(id);
           for (const proof::BoundClaim& bound : claim.bounds) {
             const Var var = variable(bound.name);
             within([&] { return text_of(bound); },
                    [&] {
                      require_end(var, -1, bound.low);
                      require_end(var, 1, bound.high);
                    });
             add_line(text_of(bound));
           }
           for (const proof::LemmaCone& cone : claim.cones) {
             for (const std::string& line : confirm_cone(cone)) add_line(line);
           }
         });
  return lines;
}

}  // namespace ellcone::check
