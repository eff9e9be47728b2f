#include "check/invariants.hpp"

#include "cfg/format.hpp"

namespace ellcone::check {
namespace {

/// Keeps the output in proportion to the certificate, which may name one long form many times.
constexpr std::uint64_t units_for_a_byte = 300;

LinearForm with_unit_lead(const LinearForm& form, Work& work) {
  if (form.is_constant()) return form;
  return Sum(work).add(form, 1 / abs(form.terms.front().value)).form();
}

}  // namespace

Invariants::Invariants(const syntax::Program& program, const Setting& setting, std::string matrix_prefix)
    : setting_(setting), matrix_prefix_(std::move(matrix_prefix)) {
  name_counters(program.body, 1);
  for (const proof::Constraint& constraint : setting.proof.constraints)
    add_known(constraint.location, {constraint.form, -constraint.bound});
  // A shape is definite, so a cone of radius zero is an equality.
  for (const proof::ConeClaim& cone : setting.proof.cones) {
    if (cone.variables.size() != 1 || cone.radius != LinearForm{}) continue;
    const LinearForm difference = LinearForm::variable(cone.variables.front()) - cone.centre.front();
    add_known(cone.location, difference);
    add_known(cone.location, -difference);
  }
}

/// A loop's own count of iterations goes by the loop's depth in the text, as in the report.
void Invariants::name_counters(const syntax::Stmt& stmt, std::size_t depth) {
  const bool is_loop = stmt.kind == syntax::Stmt::Kind::For || stmt.kind == syntax::Stmt::Kind::While;
  for (const syntax::Stmt& inner : stmt.body) name_counters(inner, is_loop ? depth + 1 : depth);
  if (!is_loop) return;
  for (const cfg::LocationId id : setting_.graph.loops[stmt.loop].locations) {
    const cfg::Location& location = setting_.graph.locations[id];
    if (location.kind != cfg::Location::Kind::Head) continue;
    const Var counter = location.counters.back().var;
    if (setting_.graph.variables[counter].auxiliary)
      counter_names_[counter] = depth == 1 ? "#turns" : "#turns" + std::to_string(depth);
  }
}

void Invariants::add_known(cfg::LocationId location, const LinearForm& form) {
  const LinearForm scaled = with_unit_lead(form, setting_.work);
  known_.add(location, scaled.terms, -scaled.constant);
}

void Invariants::require_not_positive(const LinearForm& form) const {
  const LinearForm scaled = with_unit_lead(form, setting_.work);
  const Limit bound = scaled.is_constant() ? Limit(0) : known_.least(head_, scaled.terms);
  if (!bound) throw Refusal("no constraint gives such a bound");
  setting_.require_at_most(scaled.terms, {*bound}, -scaled.constant);
}

std::string Invariants::format(const LinearForm& form) const {
  setting_.work.charge(form.constant);
  for (const auto& [var, coefficient] : form.terms) {
    require(names_.contains(var), "it has a variable that has no name there");
    setting_.work.charge(coefficient);
    setting_.work.charge(names_.at(var).size(), units_for_a_byte);
  }
  return cfg::format_form(form, [&](Var var) { return names_.at(var); });
}

void Invariants::add_line(std::string line) {
  setting_.work.charge(line.size(), units_for_a_byte);
  lines_.push_back(std::move(line));
}

void Invariants::add_alias(Var var, const LinearForm& value) {
  const std::string text = format(value);
  within([&] { return "the name " + text; },
         [&] {
           require_not_positive(LinearForm::variable(var) - value);
           require_not_positive(value - LinearForm::variable(var));
         });
  const bool is_variable = !value.is_constant() && value == LinearForm::variable(value.terms.front().index);
  names_[var] = is_variable ? text : "(" + text + ")";
}

void Invariants::add_relation(const proof::RelationClaim& relation) {
  const std::string value = format(relation.value);
  const std::string low = relation.low ? format(*relation.low) : "";
  const std::string high = relation.high ? format(*relation.high) : "";
  require(relation.low || relation.high, "a relation has no end");
  std::string line = value + " in [" + low + ", " + high + "]";
  if (!relation.low) line = value + " <= " + high;
  if (!relation.high) line = value + " >= " + low;
  if (relation.low == relation.high) line = value + " == " + low;
  within([&] { return line; },
         [&] {
           if (relation.low) require_not_positive(*relation.low - relation.value);
           if (relation.high) require_not_positive(relation.value - *relation.high);
         });
  add_line(std::move(line));
}

void Invariants::add_matrix(const std::string& name, const SparseMatrix& matrix) {
  for (Index i = 0; i < matrix.size(); ++i) {
    std::string line = "row " + std::to_string(i + 1) + " of " + name + " is [";
    for (Index j = 0; j < matrix.size(); ++j) line += (j > 0 ? ", " : "") + to_text(matrix[i][j]);
    add_line(line + "]");
  }
}

/// The induction has shown the cone at its location, so it only remains to write it down.
void Invariants::add_cone(proof::ConeId id) {
  require(id < setting_.proof.cones.size() && setting_.proof.cones[id].location == head_,
          "it claims a cone that does not hold there");
  const proof::ConeClaim& cone = setting_.proof.cones[id];
  std::string rows;
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    const std::string shift = format(-cone.centre[i]);
    rows += (i > 0 ? ", " : "") + format(LinearForm::variable(cone.variables[i]));
    if (shift != "0") rows += shift.starts_with('-') ? " - " + shift.substr(1) : " + " + shift;
  }
  const std::string rest = "(" + rows + ") <= " + format(cone.radius);
  if (cone.shape->matrix == identity_matrix(cone.variables.size())) {
    add_line("norm" + rest);
    return;
  }
  const auto [found, is_new] =
      norm_names_.try_emplace(cone.shape.get(), matrix_prefix_ + std::to_string(norm_names_.size() + 1));
  add_line("norm_" + found->second + rest);
  if (is_new) add_matrix(found->second, cone.shape->matrix);
}

std::vector<std::string> Invariants::confirm(cfg::LocationId head, const std::vector<Var>& scope,
                                             const proof::InvariantClaim& claim) {
  head_ = head;
  names_.clear();
  lines_.clear();
  const std::vector<cfg::Counter>& counters = setting_.graph.locations[head].counters;
  setting_.work.charge(1 + scope.size() + counters.size(), units_for_a_byte);
  for (const Var var : scope) names_[var] = setting_.graph.variables[var].name;
  for (const cfg::Counter& counter : counters) {
    if (counter_names_.contains(counter.var)) names_[counter.var] = counter_names_.at(counter.var);
  }
  for (const auto& [var, value] : claim.aliases) add_alias(var, value);
  for (const proof::ConeId id : claim.cones) add_cone(id);
  for (const proof::RelationClaim& relation : claim.relations) add_relation(relation);
  return std::move(lines_);
}

}  // namespace ellcone::check
