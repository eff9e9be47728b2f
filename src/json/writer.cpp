#include "json/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

namespace ellcone::json {

std::string shortest(double value) {
  return value == 0 ? "0" : fmt::format("{}", value);
}

void Writer::new_line() {
  text_ += '\n';
  text_.append(2 * levels_.size(), ' ');
}

void Writer::token(std::string_view text) {
  if (!std::exchange(after_key_, false) && !levels_.empty()) {
    Level& level = levels_.back();
    if (!std::exchange(level.empty, false)) text_ += level.layout == Layout::Inline ? ", " : ",";
    if (level.layout == Layout::Lines) new_line();
  }
  text_ += text;
}

Writer& Writer::key(std::string_view name) {
  value(name);
  text_ += levels_.back().layout == Layout::Compact ? ":" : ": ";
  after_key_ = true;
  return *this;
}

void Writer::value(std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, is_plain)) {
    token("\"");
    text_.append(text) += '"';
    return;
  }
  // A path may be any bytes.
  token(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

void Writer::value(const std::optional<double>& number) {
  token(number && std::isfinite(*number) ? shortest(*number) : "null");
}

void Writer::open(char bracket, Layout layout) {
  token({&bracket, 1});
  const bool is_free = levels_.empty() || levels_.back().layout == Layout::Lines;
  levels_.push_back({is_free ? layout : levels_.back().layout});
}

void Writer::close(char bracket) {
  const Level level = levels_.back();
  levels_.pop_back();
  if (level.layout == Layout::Lines && !level.empty) new_line();
  text_ += bracket;
}

}  // namespace ellcone::json
