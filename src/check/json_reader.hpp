// Reads JSON of a known layout straight into its destination. The layout, not the text, decides how deep
// the reader recurses, and no tree is built.
#pragma once

#include <functional>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#include "numeric/sparse.hpp"

namespace ellcone::check {

/// The text is not a certificate.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The start of someone else's text, in quotes and without control characters.
std::string quote(std::string_view text);

class JsonReader {
 public:
  explicit JsonReader(std::string_view text);

  /// Throws Malformed, with the present line and column.
  [[noreturn]] void fail(const std::string& message) const;
  /// Moves past `token` if it comes next.
  bool skip(std::string_view token);
  void expect(std::string_view token);
  void expect_end();

  bool is_string_next();
  std::string string();
  Index index();
  /// A JSON number, as the nearest double.
  double binary64();
  /// A string that holds a decimal or a fraction.
  Rational rational();

  /// Calls `item` for each element of an array.
  void array(const std::function<void()>& item);

  struct Field {
    std::string_view key;
    std::function<void()> read;
    bool optional = false;
  };
  /// Keys may come in any order. One that is unknown, repeated or missing is an error.
  void object(std::initializer_list<Field> fields);

 private:
  void skip_space();
  std::string_view number();
  unsigned code_unit();
  void read_escape(std::string& text);

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t exponents_left_;  ///< Keeps the memory that numbers take in proportion to the text.
};

}  // namespace ellcone::check
