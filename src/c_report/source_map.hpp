// Looks up the C that a line or a variable of a translation stands for.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "c_map/translation.hpp"

namespace ellcone::c_report {

/// It refers to the translation, which must have at least one file.
class SourceMap {
 public:
  explicit SourceMap(const c::Translation& translation);

  const c::Translation& translation() const { return translation_; }
  /// Null if the line has no statement.
  const c::LineOrigin* line(int number) const;
  /// That of the last statement up to this line. Before the first, it is the first file as a whole.
  c::Origin origin(int line) const;
  /// The checks of the C that a check of this kind on this line is part of.
  std::vector<c::CheckOrigin> checks(int line, CheckKind translated) const;
  /// Null if the line makes no choice.
  const c::InputOrigin* input(int line) const;
  /// Null for a variable of the translator's own.
  const c::NameOrigin* variable(std::string_view translated) const;

  /// As a report's `file`: empty for the first.
  std::string file(const c::Origin& origin) const;
  /// Its tokens, spaced in one standard way.
  std::string text(const c::Origin& origin) const;
  /// "line 12", or "line 12 of pid.c" outside the first file.
  std::string line_in_words(int line) const;

 private:
  std::size_t offset(std::size_t file, Position position) const;

  const c::Translation& translation_;
  std::map<std::string_view, const c::NameOrigin*> variables_;
  std::vector<std::vector<std::size_t>> line_starts_;  ///< By file.
};

}  // namespace ellcone::c_report
