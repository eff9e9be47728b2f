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

std::string vector_of(const std::string& name) {
  const std::size_t bracket = name.find('[');
  return bracket == std::string::npos ? "" : name.substr(0, bracket + 1);
}

bool are_alike(const Row& a, const Row& b) {
  const std::string vector = vector_of(a.first->name);
  return !vector.empty() && vector == vector_of(b.first->name) && a.proved == b.proved &&
         !a.first->divergence && !b.first->divergence && a.first->reason == b.first->reason &&
         have_like_hints(*a.first, *b.first);
}

std::string label(const Row& row) {
  const std::string& name = row.first->name;
  if (row.last_name.empty()) return name;
  return name.substr(0, name.size() - 1) + ".." + row.last_name.substr(vector_of(name).size());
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
