#include "report/json_writer.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "report/decimal.hpp"

namespace ellcone::report {

void JsonWriter::new_line() {
  text_ += '\n';
  text_.append(2 * levels_.size(), ' ');
}

void JsonWriter::token(std::string_view text) {
  if (!std::exchange(after_key_, false) && !levels_.empty()) {
    Level& level = levels_.back();
    if (!std::exchange(level.empty, false)) text_ += level.layout == Layout::Lines ? "," : ", ";
    if (level.layout == Layout::Lines) new_line();
  }
  text_ += text;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  text_ += ": ";
  after_key_ = true;
  return *this;
}

void JsonWriter::value(std::string_view text) {
  // A path may be any bytes.
  token(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

void JsonWriter::value(const std::optional<double>& number) {
  token(number && std::isfinite(*number) ? shortest(*number) : "null");
}

void JsonWriter::open(char bracket, Layout layout) {
  token({&bracket, 1});
  levels_.push_back({levels_.empty() || levels_.back().layout == Layout::Lines ? layout : Layout::Inline});
}

void JsonWriter::close(char bracket) {
  const Level level = levels_.back();
  levels_.pop_back();
  if (level.layout == Layout::Lines && !level.empty) new_line();
  text_ += bracket;
}

}  // namespace ellcone::report
