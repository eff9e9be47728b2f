// The one JSON writer, for reports, pages and certificates. It writes as it goes, since a tree of values for
// a large certificate would take too much memory.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ellcone::json {

/// The shortest decimal that reads back as `value`.
std::string shortest(double value);

/// Doubles are written by shortest(), and as null if they are not finite.
class Writer {
 public:
  /// A level inside one that is not Lines takes that one's layout.
  enum class Layout {
    Lines,    ///< One entry a line, so that files compare well under version control.
    Inline,   ///< On one line.
    Compact,  ///< On one line, with no spaces.
  };

  Writer& key(std::string_view name);
  void value(std::string_view text);
  void value(const std::optional<double>& number);
  void value(double number) { value(std::optional(number)); }
  /// `text` must be a number in JSON's syntax.
  void literal(std::string_view text) { token(text); }
  template <std::integral Whole>
  void value(Whole number) {
    if constexpr (std::same_as<Whole, bool>) {
      token(number ? "true" : "false");
    } else {
      token(std::to_string(number));
    }
  }
  template <typename Element>
  void value(const std::vector<Element>& elements) {
    array(
        elements, [&](const Element& element) { value(element); }, Layout::Inline);
  }

  template <typename Value>
  void field(std::string_view name, const Value& content) {
    key(name).value(content);
  }
  void field_unless_empty(std::string_view name, std::string_view text) {
    if (!text.empty()) field(name, text);
  }

  /// `body` writes the fields.
  template <typename Body>
  void object(const Body& body, Layout layout = Layout::Lines) {
    open('{', layout);
    body();
    close('}');
  }
  /// `body` writes the elements.
  template <typename Body>
  void list(const Body& body, Layout layout = Layout::Lines) {
    open('[', layout);
    body();
    close(']');
  }
  /// `write` writes one element.
  template <typename Elements, typename Write>
  void array(const Elements& elements, const Write& write, Layout layout = Layout::Lines) {
    open('[', layout);
    for (const auto& element : elements) write(element);
    close(']');
  }

  /// Gives up the text.
  std::string finish() { return std::move(text_ += '\n'); }

 private:
  struct Level {
    Layout layout = Layout::Lines;
    bool empty = true;
  };
  void token(std::string_view text);
  void open(char bracket, Layout layout);
  void close(char bracket);
  void new_line();

  std::string text_;
  std::vector<Level> levels_;
  bool after_key_ = false;
};

}  // namespace ellcone::json
