// Chooses the quantities that a loop's pictures can put on an axis.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// A loop with more variables offers this many, which keeps the page small.
constexpr std::size_t most_drawn_variables = 32;

/// The loop's own counter, then other counters, then variables.
class Axes {
 public:
  Axes(const FileReport& file, std::size_t loop);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::size_t counters() const { return counters_; }
  [[nodiscard]] std::size_t variables_left_out() const { return left_out_; }
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;

 private:
  void add(const std::string& name);

  std::vector<std::string> names_;
  std::map<std::string, std::size_t> places_;
  std::size_t counters_ = 0;
  std::size_t left_out_ = 0;
};

}  // namespace ellcone::html
