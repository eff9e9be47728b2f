// Builds lines for a terminal. Whatever passes through here is made printable.
#pragma once

#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::report {

enum class Colour { Plain, Bold, Faint, Red, Green, Yellow, Cyan };

class Terminal {
 public:
  explicit Terminal(bool colour) : colour_(colour) {}

  void line(std::size_t indent, std::string_view text, Colour colour = Colour::Plain);
  /// Ends a paragraph, if one is open.
  void gap();
  /// `path:line:column: label: text`, which editors follow.
  void message(std::string_view path, Position position, std::string_view label, Colour colour,
               std::string_view text);
  /// A message with its source line, caret and hint.
  void diagnostic(std::string_view path, std::string_view source, const Diagnostic& diagnostic);
  const std::string& text() const { return text_; }

 private:
  void append(std::string_view text, Colour colour);
  void excerpt(std::string_view source, Position position);

  bool colour_;
  std::string text_;
};

}  // namespace ellcone::report
