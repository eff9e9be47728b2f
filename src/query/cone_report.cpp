#include "query/cone_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cfg/format.hpp"
#include "engine/cones/claims.hpp"

namespace ellcone::query {
namespace {

constexpr std::size_t most_listed = 6;
constexpr std::size_t longest_spelled_out = 100;

std::vector<double> dense(const SparseVector& vector, std::size_t size) {
  std::vector<double> result(size);
  for (const auto& [index, value] : vector) result[index] = to_double(value);
  return result;
}

/// A quadratic form of two or three rows, term by term.
std::string spelled_out(const SparseMatrix& shape, const std::vector<std::string>& rows) {
  const auto factor = [&](Index i) {
    return rows[i].find(' ') == std::string::npos ? rows[i] : "(" + rows[i] + ")";
  };
  std::vector<std::string> products;
  LinearForm sum;
  for (Index i = 0; i < shape.size(); ++i) {
    for (const auto& [j, value] : shape[i]) {
      if (j < i) continue;
      sum.terms.add(static_cast<Var>(products.size()), i == j ? value : Rational(2 * value));
      products.push_back(i == j ? factor(i) + "^2" : factor(i) + "*" + factor(j));
    }
  }
  return "sqrt(" + cfg::format_form(sum, [&](Var product) { return products[product]; }) + ")";
}

void write_formula(const proof::ConeClaim& claim, const SparseMatrix& shape, bool is_identity,
                   const Names& names, ConeReport& report) {
  const std::size_t size = claim.variables.size();
  std::vector<std::string> rows;
  std::vector<std::string> centres;
  for (std::size_t i = 0; i < size; ++i) {
    centres.push_back(names.format(claim.centre[i]));
    const std::string shift = names.format(-claim.centre[i]);
    const std::string tail = shift.starts_with('-') ? " - " + shift.substr(1) : " + " + shift;
    rows.push_back(report.variables[i] + (shift == "0" ? "" : tail));
  }
  if (size == 1 && claim.radius == LinearForm{}) {
    report.formula = report.variables[0] + " == " + centres[0];
    return;
  }
  const bool is_centred =
      std::ranges::all_of(claim.centre, [](const LinearForm& form) { return form == LinearForm{}; });
  const std::optional<std::string> array = names.array(claim.variables);
  std::string vector = fmt::format("{}", fmt::join(rows, ", "));
  if (array && is_centred) {
    vector = *array;
  } else if (array && size > most_listed) {
    vector = fmt::format("{} - [{}]", *array, fmt::join(centres, ", "));
  }
  if (size == 1 && is_centred) vector = names.bare(claim.variables.front());
  std::string norm = (size == 1 ? "abs(" : "norm(") + vector + ")";
  if (!is_identity) norm = size <= 3 ? spelled_out(shape, rows) : "";
  if (!is_identity && (norm.empty() || norm.size() > longest_spelled_out)) {
    norm = "norm_Q(" + vector + ")";
    for (const SparseVector& row : shape) {
      std::vector<std::string> entries(size, "0");
      for (const auto& [index, value] : row) entries[index] = to_text(value);
      report.matrix_rows.push_back(fmt::format("[{}]", fmt::join(entries, ", ")));
    }
  }
  report.formula = norm + " <= " + names.format(claim.radius);
}

}  // namespace

ConeReport describe_cone(const std::vector<Var>& variables, const domain::Cone& cone, const Names& names) {
  const std::size_t size = variables.size();
  const bool is_identity = *cone.shape == identity_matrix(size);
  ConeReport report{.centre = dense(cone.centre, size), .radius = to_double(cone.radius)};
  for (const Var var : variables) report.variables.push_back(names(var));
  for (std::size_t i = 0; i < size && !is_identity; ++i)
    report.matrix.push_back(dense((*cone.shape)[i], size));
  for (const domain::Axis& axis : cone.axes) {
    report.counters.push_back({names(axis.counter), to_double(axis.base_level), axis.extrapolated,
                               to_double(axis.slope), dense(axis.drift, size)});
  }
  proof::ConeClaim claim{.variables = variables};
  engine::state_cone(cone, claim);
  write_formula(claim, *cone.shape, is_identity, names, report);
  for (const domain::Axis& axis : cone.axes) {
    if (!axis.extrapolated)
      report.formula += " && " + names(axis.counter) + " == " + to_text(axis.base_level);
  }
  return report;
}

ConeReport describe_cone(const proof::ConeClaim& cone, const cfg::Location& location, const certify::Box& box,
                         const Names& names) {
  domain::Cone plain{engine::matrix_of(cone.shape), {}, cone.radius.constant, {}};
  for (Index i = 0; i < cone.centre.size(); ++i) plain.centre.add(i, cone.centre[i].constant);
  for (const Var var : engine::axes_of(cone)) {
    domain::Axis axis{var, 0, true, cone.radius.terms[var], {}};
    if (const auto own = std::ranges::find(location.counters, var, &cfg::Counter::var);
        own != location.counters.end()) {
      axis.base_level = own->base_level;
    } else if (const auto range = box.find(var); range != box.end()) {
      axis.base_level = range->second.low.value_or(0);
    }
    for (Index i = 0; i < cone.centre.size(); ++i) axis.drift.add(i, cone.centre[i].terms[var]);
    plain.centre.add_scaled(axis.drift, axis.base_level);
    plain.radius += axis.slope * axis.base_level;
    plain.axes.push_back(std::move(axis));
  }
  return describe_cone(cone.variables, plain, names);
}

}  // namespace ellcone::query
