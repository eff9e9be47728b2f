#include "report/ranges.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/ends.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

/// Writes about one variable, whose constant ends it rounds once.
class RangeWords {
 public:
  explicit RangeWords(const VariableBound& bound)
      : bound_(bound), low_(proved_end(bound, Side::Below)), high_(proved_end(bound, Side::Above)) {}

  std::string proved() const {
    const std::string& low = low_.empty() ? bound_.low_formula : low_;
    const std::string& high = high_.empty() ? bound_.high_formula : high_;
    if (low.empty() && high.empty()) return "has no bound";
    if (low.empty()) return "<= " + high;
    if (high.empty()) return ">= " + low;
    return low == high ? "== " + low : fmt::format("in [{}, {}]", low, high);
  }

  /// Formulas that stand beside a constant end, which proved() shows instead.
  std::string growth() const {
    const bool low = !low_.empty() && !bound_.low_formula.empty();
    const bool high = !high_.empty() && !bound_.high_formula.empty();
    if (!low && !high) return "";
    if (bound_.low_formula == bound_.high_formula) return " and == " + bound_.low_formula;
    if (low && high) return fmt::format(" and in [{}, {}]", bound_.low_formula, bound_.high_formula);
    return low ? " and >= " + bound_.low_formula : " and <= " + bound_.high_formula;
  }

  /// How far a run went says something only beside a constant end.
  std::string reached() const {
    if (low_ == high_) return "";
    // "y >= 0, reached 0" for every counter would be noise.
    if (bound_.low && high_.empty() && bound_.low == bound_.reached_low) return "";
    const std::string low = low_.empty() ? "" : reached_end(bound_, Side::Below);
    const std::string high = high_.empty() ? "" : reached_end(bound_, Side::Above);
    if (low.empty() || high.empty()) return low.empty() && high.empty() ? "" : ", reached " + low + high;
    const std::string point = reached_point(bound_);
    if (point.empty()) return fmt::format(", reached {} and {}", low, high);
    return (bound_.integer ? ", reached " : ", reached about ") + point;
  }

  std::string width() const {
    const std::optional<Width> width = width_of(bound_);
    if (!width) return "";
    return fmt::format(" ({}, {})", counted(width->bits, "bit"), width->is_signed ? "signed" : "unsigned");
  }

  std::string lacking() const {
    const bool low = !low_.empty() || !bound_.low_formula.empty();
    const bool high = !high_.empty() || !bound_.high_formula.empty();
    if (low == high) return "";
    return low ? "no upper bound" : "no lower bound";
  }

 private:
  const VariableBound& bound_;
  std::string low_;
  std::string high_;
};

struct Row {
  const VariableBound* first = nullptr;
  std::string last_name;  ///< If the row stands for several elements of a vector.
  std::string proved;
  std::string reached;
  std::string width;
  std::string lacking;
};

/// A name split at its last subscript, such as "bank[", "2" and "].z1". A scalar has only the first part.
struct Element {
  std::string before;
  std::string index;
  std::string after;
};

Element element_of(const std::string& name) {
  const std::size_t open = name.rfind('[');
  const std::size_t close = name.rfind(']');
  if (open == std::string::npos || close == std::string::npos || close < open) return {name};
  return {name.substr(0, open + 1), name.substr(open + 1, close - open - 1), name.substr(close)};
}

bool are_alike(const Row& a, const Row& b) {
  const Element first = element_of(a.first->name);
  const Element next = element_of(b.first->name);
  return !first.index.empty() && first.before == next.before && first.after == next.after &&
         a.proved == b.proved && !a.first->divergence && !b.first->divergence &&
         a.first->reason == b.first->reason && have_like_hints(*a.first, *b.first);
}

std::string label(const Row& row) {
  if (row.last_name.empty()) return row.first->name;
  const auto [before, index, after] = element_of(row.first->name);
  return before + index + ".." + element_of(row.last_name).index + after;
}

}  // namespace

Ranges ranges_of(const std::vector<VariableBound>& bounds, bool verbose) {
  const bool join = !verbose && bounds.size() > 8;
  std::vector<Row> rows;
  for (const VariableBound& bound : bounds) {
    const RangeWords words(bound);
    Row row{&bound, "", words.proved() + words.growth(), words.reached(), words.width(), words.lacking()};
    if (join && !rows.empty() && are_alike(rows.back(), row)) {
      rows.back().last_name = bound.name;
      if (rows.back().reached != row.reached) rows.back().reached.clear();
    } else {
      rows.push_back(std::move(row));
    }
  }
  const auto is_unchanged = [](const Row& row) { return row.first->unchanged; };
  const bool fold = !verbose && std::ranges::count_if(rows, is_unchanged) > 1;
  Ranges ranges;
  for (const Row& row : rows) {
    (fold && is_unchanged(row) ? ranges.unchanged : ranges.rows)
        .push_back({label(row), row.proved + row.reached + row.width, row.lacking, *row.first});
  }
  return ranges;
}

std::string mode_line(const ModeReport& mode, bool verbose) {
  std::string line = "when " + mode.condition + ":";
  for (const RangeRow& row : ranges_of(mode.bounds, verbose).rows)
    line += (line.ends_with(':') ? " " : ", ") + row.label + " " + row.range;
  return line;
}

}  // namespace ellcone::report
