// What the C calls the variables of a translation, alone and inside formulas and sentences.
#pragma once

#include <optional>

#include "c_report/source_map.hpp"

namespace ellcone::c_report {

/// The names at one place. Where two visible variables would share a name, each that a function declares is
/// `function::name`. If that is not enough, the later ones end in `#2`, `#3` and so on.
class Names {
 public:
  /// `visible` has translated names, of variables or their elements, in order of declaration.
  Names(const SourceMap& map, const std::vector<std::string>& visible);

  /// For "x", "x[3]" or "x[*]". A count such as "#turns" keeps its name. Nothing for the translator's own.
  std::optional<std::string> of(std::string_view translated) const;
  /// The same, but copies of one variable share their name.
  std::optional<std::string> unnumbered(std::string_view translated) const;
  /// Nothing if it mentions a variable of the translator's own.
  std::optional<std::string> formula(std::string_view text) const;
  /// A reason, hint or other sentence, written under Options::quote_names, as a user of C should read it.
  std::string prose(std::string_view text) const;

 private:
  const SourceMap& map_;
  std::map<std::string_view, std::vector<const c::NameOrigin*>> namesakes_;  ///< Those visible, by C name.
};

}  // namespace ellcone::c_report
