#include "syntax/hints.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>
#include <vector>

#include "syntax/builtins.hpp"
#include "syntax/integers.hpp"
#include "syntax/unicode.hpp"

namespace ellcone::syntax {
namespace {

struct Advice {
  std::string_view words;  ///< Each between spaces.
  std::string_view hint;
};

constexpr auto advice = std::to_array<Advice>({
    {" then fi endif ", "write 'if (condition) { ... }', with no 'then'"},
    {" do ",
     "there is no 'do' loop, and no 'do' or 'done' round a body: write 'while (condition) { ... }', or end "
     "the "
     "body of 'while (true)' with 'if (!condition) break;'"},
    {" done od endwhile endfor ",
     "a loop's body goes in braces, as in 'while (condition) { ... }', with no 'do' or 'done'"},
    {" begin end ", "a block goes in braces: '{ ... }'"},
    {" elif elsif elseif ", "write 'else if'"},
    {" var let auto ",
     "the types are 'real', 'int', 'double', 'float', 'bool', 'int8' to 'int64' and 'uint8' to 'uint64'"},
    {" unsigned size_t ",
     "there is no 'unsigned' or 'size_t'; write 'uint8', 'uint16', 'uint32' or 'uint64'"},
    {" long short char signed ",
     "there is no 'char', 'short', 'long' or 'signed'; write 'int8', 'int16', 'int32' or 'int64'"},
    {" _Bool ", "write 'bool'"},
    {" switch case default ", "there is no 'switch'; write 'if (k == 0) { ... } else if (k == 1) { ... }'"},
    {" struct union class ", "there is no 'struct' or 'union'; declare a variable for each member"},
    {" typedef ", "there is no 'typedef'; write the type itself"},
    {" enum ", "there is no 'enum'; write 'const off = 0, on = 1;'"},
    {" goto ", "there is no 'goto'; use 'break', 'continue' or 'return'"},
    {" static extern inline register ",
     "there is no 'static', 'extern', 'inline' or 'register'; a variable that outlasts a call is declared at "
     "the top level"},
    {" volatile ", "there is no 'volatile'; read an input with 'rand', 'randint' or 'havoc'"},
    {" sizeof ", "there is no 'sizeof'; name the size with a 'const'"},
    {" return ", "'return' belongs in a function"},
    {" void def function ",
     "a function is written as in 'real f(real x) { return 2*x; }' or 'void f(real &x) { ... }'"},
    {" pow powf ", "write a power as 'x^2'"},
    {" fabs fabsf labs ", "write 'abs'"},
    {" fmin fminf fmax fmaxf ", "write 'min' or 'max'"},
    {" ln ", "write 'log'"},
    {" mod ", "write a remainder as 'a % b'"},
    {" π PI M_PI ", "write 'pi'"},
    {" inf ∞ ", "'inf' can only end a loop's range, as in 'for i from 0 to inf'"},
    {" ² ³ ", "write a power as 'x^2'"},
    {" ∧ ", "write '&&' or 'and'"},
    {" & ", "there are no pointers; a parameter 'real &x' takes a plain variable"},
    {" | ∨ ", "write '||' or 'or' between conditions, and 'abs(x)' for a magnitude"},
    {" ~ ",
     "there is no '~': write '-1 - x' for the complement of bits, '!' for 'not', and '!=' for 'differs "
     "from'"},
    {" ¬ ", "write '!' or 'not', and '!=' for 'differs from'"},
    {" . ", "there is no 'struct', and so no member after '.'; declare a variable for each"},
    {" ' \" ‘ ’ “ ” ", "there are no strings, and no transpose"},
    {" — ", "write a minus as '-'"},
    {" ← ", "write an assignment as 'x = e;'"},
});

constexpr std::string_view cast_hint =
    "there are no casts; write 'int16(e)' to wrap an integer, 'trunc(e)' to make one, or 'float(e)' to round";

constexpr auto statement_words = std::to_array<std::string_view>(
    {"const", "real", "int", "double", "float", "havoc", "if", "else", "while", "for", "break", "continue",
     "skip", "choose", "pick", "assume", "assert"});

/// Insertions, deletions, changes and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(from[i - 1])) ==
           std::tolower(static_cast<unsigned char>(to[j - 1]));
  };
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

std::string describe(const Token& token) {
  if (token.kind == Token::Kind::End) return "the end of the file";
  if (token.kind != Token::Kind::Stray) return in_quotes(token.text);
  const char32_t character = from_utf8(token.text).front();
  if (character > U' ' && character < 0x7F) return in_quotes(token.text);
  return "the character " + code_point_name(character);
}

/// The token that the parser refused, and what is round it.
struct Fault {
  std::span<const Token> tokens;
  std::size_t place = 0;
  std::string_view expected;

  const Token& found() const { return tokens[place]; }
  const Token& previous() const { return place > 0 ? tokens[place - 1] : tokens.back(); }
  const Token& next() const { return tokens[std::min(place + 1, tokens.size() - 1)]; }
  std::string_view back(std::size_t steps) const {
    return steps <= place ? std::string_view(tokens[place - steps].text) : std::string_view();
  }
  bool starts_line() const { return previous().position.line < found().position.line; }
};

std::string comma_hint(const Fault& fault) {
  const std::size_t first =
      fault.place - std::min<std::size_t>(fault.place, fault.found().text == "," ? 1 : 2);
  return decimal_comma_hint(
      fault.tokens.subspan(first, std::min<std::size_t>(3, fault.tokens.size() - first)));
}

/// For `int16_t`, the type that it stands for.
std::optional<IntegerType> standard_type(std::string_view word) {
  if (!word.ends_with("_t")) return std::nullopt;
  return integer_type(word.substr(0, word.size() - 2));
}

bool is_type_word(std::string_view word) {
  return among(word, " real int double float unsigned signed long short char size_t ") ||
         integer_type(word) || standard_type(word);
}

/// What C has and this language lacks, where no one word shows it.
std::string c_hint(const Fault& fault) {
  const std::string& found = fault.found().text;
  const bool joined = touches(fault.previous(), fault.found());
  if ((fault.back(1) == "(" && is_type_word(found) && fault.next().text == ")") ||
      (fault.back(3) == "(" && is_type_word(fault.back(2)) && fault.back(1) == ")") ||
      (fault.back(2) == "(" && is_type_word(fault.back(1)) && is_type_word(found)) ||
      (among(found, " int real ") && fault.next().text == "(" && fault.expected == "an expression")) {
    return std::string(cast_hint);
  }
  if ((joined && fault.back(1) == "-" && found == ">") ||
      (found == "-" && fault.next().text == ">" && touches(fault.found(), fault.next()))) {
    return "there is no '->', as there are no pointers and no 'struct'; declare a variable for each member";
  }
  if (found == "*" && (is_type_word(fault.back(1)) || fault.expected == "a statement"))
    return "there are no pointers; a parameter 'real &x' is a reference";
  if (found == "^" && fault.next().text == "=")
    return "there is no '^='; write 'x = xor(x, y);' for exclusive or";
  if (found == ":" && fault.expected == "'='" && fault.back(1) != "default")
    return "there are no labels, and no 'goto'";
  if (!joined || fault.previous().kind != Token::Kind::Number || fault.found().kind != Token::Kind::Name)
    return {};
  const bool after_zero = fault.back(1) == "0";
  if (after_zero && found.size() > 1 && found.front() == 'b' &&
      found.find_first_not_of("01", 1) == std::string::npos)
    return "there are no binary literals; write it in hexadecimal, as in '0x7F'";
  const std::size_t suffix =
      after_zero && found.front() == 'x' ? found.find_first_not_of("0123456789abcdefABCDEF", 1) : 0;
  if (suffix != std::string::npos && found.find_first_not_of("uUlL", suffix) == std::string::npos)
    return "a number takes no suffix 'u' or 'l', since arithmetic on integers is exact";
  return {};
}

std::string foreign_hint(const Fault& fault) {
  std::string hint = foreign_word_hint(fault.found().text);
  // A foreign word that starts a statement passes for the target of an assignment.
  if (hint.empty() &&
      (fault.expected == "'='" || fault.found().text == "(" ||
       (fault.found().kind == Token::Kind::Name && fault.previous().kind == Token::Kind::Name))) {
    hint = foreign_word_hint(fault.previous().text);
  }
  return hint;
}

std::string operator_hint(const Fault& fault) {
  const std::string& found = fault.found().text;
  const std::string pair = touches(fault.previous(), fault.found()) ? fault.previous().text + found : "";
  if (pair == "**") return "write a power as 'x^2'";
  if (pair == "<>") return "write '!='";
  if (found == "=" && among(fault.next().text, " < > ")) return "write " + in_quotes(fault.next().text + "=");
  if (found == "=" && fault.expected == "')'") return "'=' assigns; compare with '=='";
  if (found == "==" && fault.expected == "'='") return "'==' compares; assign with '='";
  if (found == "%" && fault.expected == "a statement") return "a comment starts with '//' or '#'";
  if (among(found, " ++ -- ") && !fault.starts_line())
    return in_quotes(found) + " is a statement of its own; put a space between two signs";
  return {};
}

std::string keyword_hint(const Fault& fault) {
  const std::string& previous = fault.previous().text;
  const std::string& found = fault.found().text;
  if (fault.expected == "'('" && among(previous, " if while assert assume ")) {
    return "the condition goes in parentheses, as in " + in_quotes(previous + " (x < 1)") +
           (among(previous, " if while ") ? ", and a body in braces, with no 'then' or 'do'" : "");
  }
  if ((previous == "const" && is_type_word(found)) ||
      (fault.back(2) == "const" && is_type_word(previous) && fault.found().kind == Token::Kind::Name))
    return "a constant is exact and has no type: 'const n = 4;'";
  if (fault.expected == "a name" && fault.found().kind == Token::Kind::Fixed &&
      std::isalpha(static_cast<unsigned char>(found.front())) != 0) {
    return in_quotes(found) + " is a keyword";
  }
  if (among(fault.expected, " 'from' 'to' "))
    return "write 'for i from 0 to 9', or 'for (int i = 0; i < 10; i++)'";
  if (among(fault.expected, " 'in' '..' ")) return "write 'pick i in 0..3;' or 'pick e in {-1, 1};'";
  if (found == "const" && fault.expected == "a type") return "a parameter takes no 'const'";
  if (found == ";" && fault.expected == "'{'" && previous == ")")
    return "there are no prototypes; a function may be called above its definition";
  if (found == "else") return "'else' must follow the one statement or block of an 'if'";
  if (found == "{" && previous == "=") return "a vector goes in square brackets: '[1, 2]'";
  return {};
}

std::string misspelling_hint(const Fault& fault) {
  if (fault.previous().kind != Token::Kind::Name) return {};
  const std::string& word = fault.previous().text;
  if (fault.expected == "'='") {
    if (std::string hint = spelling_hint(word, statement_words); !hint.empty()) return hint;
  }
  if (fault.found().text != "(" || fault.starts_line()) return {};
  std::vector<std::string_view> function_words = builtin_names();
  for (std::size_t i = 1; i < fault.tokens.size(); ++i) {
    if (fault.tokens[i - 1].kind == Token::Kind::ResultType) function_words.push_back(fault.tokens[i].text);
  }
  if (word.ends_with('f') && find_builtin(word.substr(0, word.size() - 1)))
    return "write " + in_quotes(word.substr(0, word.size() - 1)) + ", which serves every type";
  std::string hint = spelling_hint(word, function_words);
  if (!hint.empty()) return hint;
  std::string function_names;
  for (const std::string_view function : builtin_names()) function_names += " " + std::string(function);
  return in_quotes(word) + " is not a function that the program defines, nor one of:" + function_names;
}

std::string juxtaposition_hint(const Fault& fault) {
  if (fault.starts_line() || fault.previous().kind != Token::Kind::Number) return {};
  if (fault.found().kind == Token::Kind::Number)
    return "a number has no spaces and one point at most; a list needs commas";
  const bool operand = fault.found().kind == Token::Kind::Name ||
                       fault.found().kind == Token::Kind::Function || fault.found().text == "(";
  return operand && fault.next().text != "=" ? "a product needs its '*', as in '2*x'" : "";
}

std::string unclosed_hint(const Fault& fault) {
  if (fault.found().kind != Token::Kind::End) return {};
  std::vector<const Token*> open;
  for (const Token& token : fault.tokens) {
    if (among(token.text, " ( [ { ")) open.push_back(&token);
    if (among(token.text, " ) ] } ") && !open.empty()) open.pop_back();
  }
  if (open.empty()) return {};
  return "the " + in_quotes(open.back()->text) + " on line " + std::to_string(open.back()->position.line) +
         " is never closed";
}

}  // namespace

InputError syntax_error(std::span<const Token> tokens, std::size_t place, const std::string& expected) {
  const Fault fault{tokens, place, expected};
  const std::string message = "expected " + expected + ", found " + describe(fault.found());
  if (expected == "';'" && fault.found().kind != Token::Kind::Stray &&
      (fault.starts_line() || fault.found().text == "}" || fault.found().kind == Token::Kind::End)) {
    return {fault.previous().end, message, "a semicolon is missing at the end of this statement"};
  }
  for (const auto guess : {comma_hint, c_hint, foreign_hint, operator_hint, keyword_hint, misspelling_hint,
                           juxtaposition_hint, unclosed_hint}) {
    std::string hint = guess(fault);
    if (!hint.empty()) return {fault.found().position, message, std::move(hint)};
  }
  return {fault.found().position, message, expected == "';'" ? "each statement ends with a semicolon" : ""};
}

std::string spelling_hint(std::string_view word, std::span<const std::string_view> known) {
  constexpr std::size_t longest = 40;
  constexpr std::size_t most_candidates = 10'000;
  if (word.size() > longest || known.size() > most_candidates) return {};
  std::size_t least = (word.size() + 1) / 3 + 1;
  std::string hint;
  for (const std::string_view candidate : known) {
    if (candidate.size() > word.size() + least || candidate == word) continue;
    const std::size_t distance = edit_distance(word, candidate);
    if (distance >= least) continue;
    least = distance;
    hint = "did you mean " + in_quotes(candidate) + "?";
  }
  return hint;
}

std::string decimal_comma_hint(std::span<const Token> tokens) {
  for (std::size_t i = 0; i + 2 < tokens.size(); ++i) {
    const Token& whole = tokens[i];
    const Token& part = tokens[i + 2];
    if (whole.kind == Token::Kind::Number && tokens[i + 1].text == "," && part.kind == Token::Kind::Number &&
        touches(whole, tokens[i + 1]) && touches(tokens[i + 1], part) &&
        (whole.text + part.text).find('.') == std::string::npos) {
      return "if " + in_quotes(whole.text + "," + part.text) + " has a decimal comma, write " +
             in_quotes(whole.text + "." + part.text) + "; numbers have no thousands separators";
    }
  }
  return {};
}

std::string stray_type_hint(std::string_view word) {
  return std::string(is_type_word(word) ? cast_hint : "");
}

std::string foreign_word_hint(std::string_view word) {
  if (const std::optional<IntegerType> type = standard_type(word))
    return "there is no " + in_quotes(word) + "; write " + in_quotes(name_of(*type));
  const auto* const match =
      std::ranges::find_if(advice, [&](const Advice& entry) { return among(word, entry.words); });
  return match == advice.end() ? "" : std::string(match->hint);
}

}  // namespace ellcone::syntax
