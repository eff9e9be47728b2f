#include "report/ranges.hpp"

#include <fmt/core.h>

#include "report/decimal.hpp"

namespace ellcone::report {
namespace {

std::string proved_text(const VariableBound& bound) {
  const int digits = digits_for(bound);
  const std::string low = bound.low ? proved_decimal(*bound.low, Side::Below, digits) : bound.low_formula;
  const std::string high = bound.high ? proved_decimal(*bound.high, Side::Above, digits) : bound.high_formula;
  if (low.empty() && high.empty()) return "has no bound";
  if (low.empty()) return "<= " + high;
  if (high.empty()) return ">= " + low;
  return low == high ? "== " + low : fmt::format("in [{}, {}]", low, high);
}

/// Formulas that stand beside a constant end, which proved_text shows instead.
std::string growth_text(const VariableBound& bound) {
  const bool low = bound.low && !bound.low_formula.empty();
  const bool high = bound.high && !bound.high_formula.empty();
  if (!low && !high) return "";
  if (bound.low_formula == bound.high_formula) return " and == " + bound.low_formula;
  if (low && high) return fmt::format(" and in [{}, {}]", bound.low_formula, bound.high_formula);
  return low ? " and >= " + bound.low_formula : " and <= " + bound.high_formula;
}

/// How far a run went says something only beside a constant end.
std::string reached_text(const VariableBound& bound) {
  const int digits = digits_for(bound);
  // The ends of "x == 0.1" are two doubles, but one decimal.
  if (bound.low && bound.high &&
      proved_decimal(*bound.low, Side::Below, digits) == proved_decimal(*bound.high, Side::Above, digits)) {
    return "";
  }
  if (bound.low == bound.high) return "";
  // "y >= 0, reached 0" for every counter would be noise.
  if (bound.low && !bound.high && bound.low == bound.reached_low) return "";
  const bool low = bound.low && bound.reached_low;
  const bool high = bound.high && bound.reached_high;
  if (low && high && *bound.reached_low >= *bound.reached_high) {
    return fmt::format(", reached about {:.{}g}", *bound.reached_low, digits);
  }
  std::string text;
  if (low) text = decimal(*bound.reached_low, Side::Above, digits);
  if (high) text += (low ? " and " : "") + decimal(*bound.reached_high, Side::Below, digits);
  return text.empty() ? text : ", reached " + text;
}

std::string reason_text(const VariableBound& bound) {
  if (bound.reason.empty()) return "";
  const bool low = bound.low || !bound.low_formula.empty();
  const bool high = bound.high || !bound.high_formula.empty();
  if (low == high) return " (" + bound.reason + ")";
  return fmt::format(" (no {} bound: {})", low ? "upper" : "lower", bound.reason);
}

struct Row {
  std::string name;
  std::string last_name;  ///< If the row stands for several elements of a vector.
  std::string proved;
  std::string reached;
  std::string reason;
};

std::string vector_of(const std::string& name) {
  const std::size_t bracket = name.find('[');
  return bracket == std::string::npos ? "" : name.substr(0, bracket + 1);
}

bool are_alike(const Row& first, const Row& second) {
  const std::string vector = vector_of(first.name);
  return !vector.empty() && vector == vector_of(second.name) && first.proved == second.proved &&
         first.reason == second.reason;
}

std::string label(const Row& row) {
  if (row.last_name.empty()) return row.name;
  return row.name.substr(0, row.name.size() - 1) + ".." + row.last_name.substr(vector_of(row.name).size());
}

}  // namespace

std::vector<std::string> range_lines(const std::vector<VariableBound>& bounds, bool verbose) {
  const bool join = !verbose && bounds.size() > 8;
  std::vector<Row> rows;
  for (const VariableBound& bound : bounds) {
    Row row{bound.name, "", proved_text(bound) + growth_text(bound), reached_text(bound), reason_text(bound)};
    if (join && !rows.empty() && are_alike(rows.back(), row)) {
      rows.back().last_name = row.name;
      if (rows.back().reached != row.reached) rows.back().reached.clear();
    } else {
      rows.push_back(std::move(row));
    }
  }
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const Row& row : rows) {
    lines.push_back(label(row) + " " + row.proved + row.reached + row.reason);
  }
  return lines;
}

}  // namespace ellcone::report
