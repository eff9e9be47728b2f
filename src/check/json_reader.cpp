#include "check/json_reader.hpp"

#include <algorithm>
#include <charconv>

namespace ellcone::check {
namespace {

/// For the length of an exact number, and for its exponent.
constexpr std::size_t max_digits = 1'000'000;

bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

template <class Number, class... Base>
bool parse_whole(std::string_view text, Number& value, Base... base) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  return error == std::errc() && end == text.data() + text.size();
}

/// Cuts `text` at the first `mark`, and returns what followed it.
std::string_view cut_at(std::string_view& text, char mark, std::string_view otherwise) {
  const std::size_t place = text.find(mark);
  if (place == std::string_view::npos) return otherwise;
  const std::string_view rest = text.substr(place + 1);
  text = text.substr(0, place);
  return rest;
}

void append_utf8(std::string& text, unsigned code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xff80U >> tail) | (code >> (6 * tail)));
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3fU));
}

}  // namespace

std::string quote(std::string_view text) {
  constexpr std::size_t shown = 40;
  std::string result(text.substr(0, shown));
  std::ranges::replace_if(
      result, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + result + (text.size() > shown ? "...\"" : "\"");
}

JsonReader::JsonReader(std::string_view text)
    : text_(text), exponents_left_(10 * max_digits + 100 * text.size()) {}

void JsonReader::fail(const std::string& message) const {
  const std::string_view before = text_.substr(0, at_);
  const std::size_t line_start = before.rfind('\n') + 1;
  throw Malformed("line " + std::to_string(std::ranges::count(before, '\n') + 1) + ", column " +
                  std::to_string(at_ - line_start + 1) + ": " + message);
}

void JsonReader::skip_space() {
  const auto is_space = [](char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; };
  while (at_ < text_.size() && is_space(text_[at_])) ++at_;
}

bool JsonReader::skip(std::string_view token) {
  skip_space();
  if (!text_.substr(at_).starts_with(token)) return false;
  at_ += token.size();
  return true;
}

void JsonReader::expect(std::string_view token) {
  if (skip(token)) return;
  fail("expected '" + std::string(token) + (at_ == text_.size() ? "', but the text ends" : "'"));
}

void JsonReader::expect_end() {
  skip_space();
  if (at_ != text_.size()) fail("more text follows the certificate");
}

unsigned JsonReader::code_unit() {
  unsigned code = 0;
  if (text_.size() - at_ < 6 || text_.substr(at_, 2) != "\\u" ||
      !parse_whole(text_.substr(at_ + 2, 4), code, 16)) {
    fail("bad escape in a string");
  }
  at_ += 6;
  return code;
}

void JsonReader::read_escape(std::string& text) {
  const std::size_t simple =
      std::string_view("\"\\/bfnrt").find(at_ + 1 < text_.size() ? text_[at_ + 1] : 'u');
  if (simple != std::string_view::npos) {
    text += std::string_view("\"\\/\b\f\n\r\t")[simple];
    at_ += 2;
    return;
  }
  unsigned code = code_unit();
  if (code >= 0xd800 && code < 0xe000) {
    const unsigned second = code_unit();
    if (code >= 0xdc00 || second < 0xdc00 || second >= 0xe000) fail("bad surrogate pair in a string");
    code = 0x10000 + ((code - 0xd800) << 10U) + (second - 0xdc00);
  }
  append_utf8(text, code);
}

bool JsonReader::is_string_next() {
  skip_space();
  return text_.substr(at_).starts_with('"');
}

std::string JsonReader::string() {
  expect("\"");
  std::string result;
  while (at_ < text_.size() && text_[at_] != '"') {
    if (static_cast<unsigned char>(text_[at_]) < ' ') fail("control character in a string");
    if (text_[at_] == '\\') {
      read_escape(result);
    } else {
      result += text_[at_++];
    }
  }
  expect("\"");
  return result;
}

std::string_view JsonReader::number() {
  skip_space();
  const std::size_t start = at_;
  at_ = std::min(text_.find_first_not_of("0123456789.-+eE", at_), text_.size());
  return text_.substr(start, at_ - start);
}

Index JsonReader::index() {
  Index value = 0;
  if (!parse_whole(number(), value)) fail("expected a whole number from 0 to 4294967295");
  return value;
}

double JsonReader::binary64() {
  double value = 0;
  if (!parse_whole(number(), value)) fail("expected a number in the range of a double");
  return value;
}

Rational JsonReader::rational() {
  const std::string text = string();
  const bool negative = text.starts_with('-');
  std::string_view whole = std::string_view(text).substr(negative ? 1 : 0);
  const std::string_view divisor = cut_at(whole, '/', "1");
  const std::string_view exponent = cut_at(whole, 'e', "0");
  const std::string_view decimals = cut_at(whole, '.', "0");
  if (!is_digits(whole) || !is_digits(decimals) || !is_digits(divisor) ||
      !is_digits(exponent.substr(exponent.starts_with('-') ? 1 : 0)) ||
      divisor.find_first_not_of('0') == std::string_view::npos) {
    fail(quote(text) + " is not a decimal or a fraction");
  }
  int shift = 0;
  const bool fits = parse_whole(exponent, shift);
  const auto size = static_cast<std::size_t>(std::abs(long{shift}));
  if (!fits || text.size() > max_digits || size > std::min(max_digits, exponents_left_)) {
    fail(quote(text) + " is past the limit on the size of numbers");
  }
  exponents_left_ -= size;
  shift -= static_cast<int>(decimals.size());
  Integer numerator(std::string(whole).append(decimals), 10);
  Integer denominator(std::string(divisor), 10);
  (shift < 0 ? denominator : numerator) *= power(10, static_cast<unsigned>(std::abs(shift))).get_num();
  return fraction(negative ? Integer(-numerator) : numerator, denominator);
}

void JsonReader::array(const std::function<void()>& item) {
  expect("[");
  if (skip("]")) return;
  do {
    item();
  } while (skip(","));
  expect("]");
}

void JsonReader::object(std::initializer_list<Field> fields) {
  std::vector<bool> seen(fields.size());
  expect("{");
  for (bool first = true; !skip("}"); first = false) {
    if (!first) expect(",");
    const std::string key = string();
    const auto* field = std::ranges::find(fields, key, &Field::key);
    if (field == fields.end()) fail("unknown key " + quote(key));
    if (seen[field - fields.begin()]) fail("repeated key " + quote(key));
    seen[field - fields.begin()] = true;
    expect(":");
    field->read();
  }
  for (const Field& field : fields) {
    if (!field.optional && !seen[&field - fields.begin()]) fail("missing key " + quote(field.key));
  }
}

}  // namespace ellcone::check
