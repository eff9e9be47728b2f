// Marks keywords and comments, a line at a time. It must take any text, so it cannot use a parser.
#pragma once

#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::html {

class Highlighter {
 public:
  explicit Highlighter(Language language) : language_(language) {}

  /// The next line of the source, as HTML.
  std::string line(std::string_view text);

 private:
  std::string token();
  std::string c_token(std::string_view word);
  bool is_unreserved_keyword(std::string_view word) const;
  std::string take(std::size_t length);

  Language language_;
  std::string_view rest_;
  bool in_block_comment_ = false;
};

}  // namespace ellcone::html
