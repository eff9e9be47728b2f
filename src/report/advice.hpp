// Words the reasons and hints of one file so that each is given in full once, and referred to after that.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "report/ranges.hpp"

namespace ellcone::report {

struct RangeLine {
  std::string range;               ///< Such as "x >= 1".
  std::string aside;               ///< A short reason in brackets, to follow the range on its line.
  std::vector<std::string> notes;  ///< A long reason and a hint, each for a line below.
};

/// Ask it only about what the reader will see, and in that order.
class Advice {
 public:
  /// `line` and `file` are those of the loop whose range this is; `line` is 0 for the exit.
  RangeLine range(const RangeRow& row, int line, const std::string& file = "");
  /// "hint: ..." for an unknown check that has one, and else nothing.
  std::string hint(const CheckReport& check);

 private:
  struct Mention {
    std::string label;
    std::string place;  ///< Such as "line 4".
    VariableBound bound;
  };
  static std::string reference(const Mention& first, const std::string& place);

  std::map<std::string, Mention> reasons_;
  std::map<std::string, Mention> hints_;
  /// Verdicts are often read alone, so they refer only to each other.
  std::map<std::string, std::string> check_hints_;
};

}  // namespace ellcone::report
