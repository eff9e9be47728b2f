#include "c_report/names.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "c_report/spacing.hpp"

namespace ellcone::c_report {
namespace {

/// Advice that only a writer of .imp could follow, and what takes its place.
constexpr auto rewordings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {", as with rand(low, high)", ""},
    {"with rand(low, high) or assume", "with ellcone_assume"},
    {"assume a range for it that you know to hold",
     "give ellcone_assume a range for it that you know to hold"},
    {"use fewer or smaller picks, or randint", "give the loop's body fewer branches"},
    {"use fewer or smaller picks, vectors and unrolled loops", "use smaller arrays, or fewer calls"},
    {"use fewer or smaller picks", "give the program fewer branches"},
    {"an index or a pick", "an index"},
});

std::string_view variable_of(std::string_view name) {
  return name.substr(0, name.find('['));
}

std::size_t leading_number(std::string_view text) {
  std::size_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

/// `subscript` is "[5]", "[*]", or empty for the whole variable.
std::string spelled(const c::NameOrigin& origin, std::string_view subscript) {
  const bool is_any = subscript.empty() || subscript == "[*]";
  std::size_t element = is_any ? 0 : leading_number(subscript.substr(1));
  std::string name = origin.name;
  std::size_t at = name.size();
  for (std::size_t k = origin.dimensions.size(); k-- > 0;) {
    at = name.rfind("[]", at);
    if (at == std::string::npos) break;
    const std::size_t size = origin.dimensions[k];
    name.insert(at + 1, is_any && size > 1 ? "*" : std::to_string(element % size));
    element /= size;
  }
  while (subscript.empty() && name.ends_with("[*]")) name.resize(name.size() - 3);
  return name;
}

}  // namespace

Names::Names(const SourceMap& map, const std::vector<std::string>& visible) : map_(map) {
  for (const std::string& name : visible) {
    const c::NameOrigin* origin = map.variable(variable_of(name));
    if (origin == nullptr) continue;
    std::vector<const c::NameOrigin*>& all = namesakes_[origin->name];
    if (std::ranges::find(all, origin) == all.end()) all.push_back(origin);
  }
}

std::optional<std::string> Names::unnumbered(std::string_view translated) const {
  if (translated.starts_with('#')) return std::string(translated);
  const c::NameOrigin* origin = map_.variable(variable_of(translated));
  if (origin == nullptr) return std::nullopt;
  const std::string name = spelled(*origin, translated.substr(origin->translated.size()));
  const auto all = namesakes_.find(origin->name);
  const auto is_foreign = [&](const c::NameOrigin* other) { return other->function != origin->function; };
  const bool is_ambiguous = all != namesakes_.end() && std::ranges::any_of(all->second, is_foreign);
  return is_ambiguous && !origin->function.empty() ? origin->function + "::" + name : name;
}

std::optional<std::string> Names::of(std::string_view translated) const {
  std::optional<std::string> name = unnumbered(translated);
  const c::NameOrigin* origin = map_.variable(variable_of(translated));
  if (!name || origin == nullptr || !namesakes_.contains(origin->name)) return name;
  std::size_t number = 1;
  for (const c::NameOrigin* other : namesakes_.at(origin->name)) {
    if (other == origin) break;
    if (other->function == origin->function) ++number;
  }
  return number == 1 ? *name : *name + "#" + std::to_string(number);
}

std::optional<std::string> Names::formula(std::string_view text) const {
  std::string result;
  while (!text.empty()) {
    const bool is_word = is_word_byte(text.front()) || text.front() == '#';
    std::size_t end = 1;
    while (is_word && end < text.size() && is_word_byte(text[end])) ++end;
    if (is_word && text.substr(end).starts_with('['))
      end = std::min(text.find(']', end), text.size() - 1) + 1;
    const std::string_view word = text.substr(0, end);
    text.remove_prefix(end);
    // Between the parts of a mode's condition, "and" follows a number.
    const bool is_conjunction = word == "and" && result.size() > 1 && is_digit(result[result.size() - 2]);
    if (!is_word || is_digit(word.front()) || text.starts_with('(') || is_conjunction) {
      result += word;
    } else if (const std::optional<std::string> name = of(word)) {
      result += *name;
    } else {
      return std::nullopt;
    }
  }
  return result;
}

std::string Names::prose(std::string_view text) const {
  constexpr std::string_view before_line = "at line ";
  std::string result;
  while (!text.empty()) {
    std::size_t used = 1;
    const auto* const rewording =
        std::ranges::find_if(rewordings, [&](const auto& each) { return text.starts_with(each.first); });
    if (rewording != rewordings.end()) {
      used = rewording->first.size();
      result += rewording->second;
    } else if (text.starts_with('`') && text.find('`', 1) != std::string_view::npos) {
      used = text.find('`', 1) + 1;
      result += formula(text.substr(1, used - 2)).value_or("an intermediate value");
    } else if (text.starts_with(before_line)) {
      used = std::min(text.find_first_not_of("0123456789", before_line.size()), text.size());
      result += "at " + map_.line_in_words(static_cast<int>(leading_number(text.substr(before_line.size()))));
    } else {
      result += text.front();
    }
    text.remove_prefix(used);
  }
  return result;
}

}  // namespace ellcone::c_report
