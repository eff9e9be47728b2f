#include "soundness/watcher.hpp"

#include <fmt/core.h>

#include <cmath>

namespace ellcone::soundness {
namespace {

/// Ranges are compared exactly. Cones and formulas are evaluated in doubles, with this relative room.
constexpr double rounding = 1e-13;

}  // namespace

Watcher::Watcher(const syntax::Program& program, const FileReport& report, Coverage& coverage)
    : program_(program),
      report_(report),
      coverage_(coverage),
      outer_(program.loops.size()),
      visits_(program.loops.size()) {
  note_nesting(program.body, std::nullopt);
}

void Watcher::note_nesting(const syntax::Stmt& stmt, std::optional<syntax::LoopId> outer) {
  if (stmt.kind == syntax::Stmt::Kind::While || stmt.kind == syntax::Stmt::Kind::For) {
    outer_[stmt.loop] = outer;
    outer = stmt.loop;
  }
  for (const syntax::Stmt& child : stmt.body) note_nesting(child, outer);
}

void Watcher::find(Breach breach, const std::string& what) {
  if (finding_) return;
  std::string state;
  for (const auto& [name, value] : values_) state += fmt::format("; {} = {}", name, value->to_double());
  finding_ = {breach, fmt::format("{}: {}{}", place_, what, state)};
}

void Watcher::enter(std::string place, bool reachable, const std::vector<syntax::SymbolId>& scope,
                    const run::State& state) {
  place_ = std::move(place);
  values_.clear();
  for (const syntax::SymbolId id : scope) {
    for (std::size_t i = 0; i < state[id].size(); ++i)
      values_[run::element_name(program_.symbols[id], i)] = &state[id][i];
  }
  if (!reachable) find(Breach::Reachability, "reached, though reported unreachable");
}

void Watcher::at_head(syntax::LoopId loop, const run::State& state) {
  ++coverage_.states;
  ++visits_[loop];
  for (std::size_t inner = 0; inner < outer_.size(); ++inner) {
    if (outer_[inner] == loop) visits_[inner] = 0;
  }
  const LoopReport& claims = report_.loops.at(loop);
  loop_ = loop;
  enter(fmt::format("line {}, visit {}", claims.position.line, visits_[loop]), claims.reachable,
        program_.loops[loop].scope, state);
  for (const VariableBound& bound : claims.bounds) test_bound(bound);
  for (const ConeReport& cone : claims.cones) test_cone(cone);
  for (const std::string& relation : claims.relations) test_relation(relation);
}

void Watcher::at_exit(const run::State& state) {
  ++coverage_.states;
  loop_.reset();
  enter("exit", report_.exit.reachable, program_.exit_scope, state);
  for (const VariableBound& bound : report_.exit.bounds) test_bound(bound);
}

void Watcher::at_check(syntax::CheckId check, run::Truth holds, const run::State& state) {
  const CheckReport& claim = report_.checks.at(check);
  if (claim.verdict != Verdict::Unreachable && holds != run::Truth::False) return;
  enter(fmt::format("line {}", claim.position.line), claim.verdict != Verdict::Unreachable, {}, state);
  if (claim.verdict == Verdict::Proved)
    find(Breach::Verdict, "'" + claim.text + "' fails, though reported proved");
}

/// A name is a variable in scope, or stands for the iterations of a loop round the place.
std::optional<double> Watcher::value_of(const std::string& name) const {
  if (const auto entry = values_.find(name); entry != values_.end()) return entry->second->to_double();
  for (std::optional<syntax::LoopId> loop = loop_; loop; loop = outer_[*loop]) {
    if (report_.loops[*loop].counter == name) return static_cast<double>(visits_[*loop] - 1);
  }
  return std::nullopt;
}

std::optional<Estimate> Watcher::evaluate(std::string_view text) const {
  const auto estimate = evaluate_affine(text, [&](const std::string& name) { return value_of(name); });
  if (!estimate) ++coverage_.unread;
  return estimate;
}

void Watcher::test_bound(const VariableBound& bound) {
  if (bound.name.ends_with("[*]")) {
    // It holds for each element of a ring buffer.
    const std::string array = bound.name.substr(0, bound.name.size() - 2);
    VariableBound element = bound;
    for (std::size_t k = 0; k == 0 || values_.contains(array + std::to_string(k) + "]"); ++k) {
      element.name = array + std::to_string(k) + "]";
      test_bound(element);
    }
    return;
  }
  const auto entry = values_.find(bound.name);
  if (entry == values_.end()) return find(Breach::Bound, bound.name + " has bounds, but is not in scope");
  // An interval is outside only if all of it is. An exact value is outside if its outward rounding is.
  const run::Number& value = *entry->second;
  if (bound.low && value.to_double(value.exact() ? Rounding::Down : Rounding::Up) < *bound.low) {
    find(Breach::Bound, fmt::format("{} is below {}", bound.name, *bound.low));
  }
  if (bound.high && value.to_double(value.exact() ? Rounding::Up : Rounding::Down) > *bound.high) {
    find(Breach::Bound, fmt::format("{} is above {}", bound.name, *bound.high));
  }
  if ((bound.low && bound.reached_low.value_or(*bound.low) < *bound.low) ||
      (bound.high && bound.reached_high.value_or(*bound.high) > *bound.high)) {
    find(Breach::Bound, "the report says that " + bound.name + " reaches a value outside its bounds");
  }
  if (!bound.low_formula.empty()) test_relation(bound.name + " >= " + bound.low_formula);
  if (!bound.high_formula.empty()) test_relation(bound.name + " <= " + bound.high_formula);
}

void Watcher::test_relation(const std::string& relation) {
  const std::size_t sign = relation.find("= ") - 1;
  if (const std::size_t second = relation.find(" <= ", sign + 1); second != std::string::npos) {
    test_relation(relation.substr(0, second));
    return test_relation(relation.substr(sign + 3));
  }
  const std::optional<Estimate> left = evaluate(std::string_view(relation).substr(0, sign - 1));
  const std::optional<Estimate> right = evaluate(std::string_view(relation).substr(sign + 3));
  if (!left || !right) return;
  ++coverage_.formulas;
  const double excess = left->value - right->value;
  const double room = rounding * (left->magnitude + right->magnitude);
  if ((relation[sign] != '>' && excess > room) || (relation[sign] != '<' && excess < -room)) {
    find(Breach::Formula, relation + " is false");
  }
}

void Watcher::test_cone(const ConeReport& cone) {
  std::vector<Estimate> offsets;
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    const std::optional<Estimate> value = evaluate(cone.variables[i]);
    if (!value) return;
    offsets.push_back({value->value - cone.centre.at(i), value->magnitude + std::abs(cone.centre[i])});
  }
  double radius = cone.radius;
  double magnitude = std::abs(radius);
  for (const ConeCounter& counter : cone.counters) {
    const std::optional<Estimate> level = evaluate(counter.name);
    if (!level) return;
    const double iterations = level->value - counter.base_level;
    radius += iterations * counter.slope;
    magnitude += std::abs(iterations * counter.slope);
    for (std::size_t i = 0; i < counter.drift.size(); ++i) {
      offsets.at(i).value -= iterations * counter.drift[i];
      offsets[i].magnitude += std::abs(iterations * counter.drift[i]);
    }
  }
  ++coverage_.cones;
  double least_square = 0;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    for (std::size_t j = 0; j < offsets.size(); ++j) {
      const double entry = cone.matrix.empty() ? static_cast<double>(i == j) : cone.matrix[i][j];
      const double term = entry * offsets[i].value * offsets[j].value;
      least_square += term - rounding * std::abs(term);
      if (i == j) magnitude += std::sqrt(entry) * offsets[i].magnitude;
    }
  }
  const double norm = std::sqrt(std::max(least_square, 0.0));
  if (norm > radius + rounding * magnitude)
    find(Breach::Cone, fmt::format("{} is false: {} > {}", cone.formula, norm, radius));
}

}  // namespace ellcone::soundness
