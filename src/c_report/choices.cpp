#include "c_report/choices.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "run/trace.hpp"

namespace ellcone::c_report {
namespace {

using InputKind = c::InputOrigin::Kind;

/// The values of a Class choice from -1 on.
constexpr auto class_names = std::to_array<std::string_view>({"-inf", "", "inf", "nan"});

c::InputOrigin input_at(const SourceMap& map, Position site) {
  const c::InputOrigin* input = map.input(site.line);
  return input != nullptr ? *input : c::InputOrigin{.origin = map.origin(site.line)};
}

/// Numbers the distinct values of a run, so that a long one is folded as integers.
class Texts {
 public:
  std::uint32_t number_of(const std::string& text) {
    const auto [found, is_new] = by_text_.try_emplace(text, texts_.size());
    if (is_new) texts_.push_back(text);
    return found->second;
  }

  std::uint32_t number_of(const run::ChoiceMade& choice) {
    const auto [found, is_new] = by_entry_.try_emplace(&choice);
    if (is_new) found->second = number_of(to_text(choice.value));
    return found->second;
  }

  const std::vector<std::string>& all() const { return texts_; }

 private:
  std::unordered_map<const run::ChoiceMade*, std::uint32_t> by_entry_;
  std::unordered_map<std::string, std::uint32_t> by_text_;
  std::vector<std::string> texts_;
};

/// A report may have been written in another folder, so the name alone counts if no file has the whole path.
std::optional<std::size_t> file_named(const SourceMap& map, const std::string& path) {
  if (path.empty()) return 0;
  const std::vector<SourceFile>& files = map.translation().files;
  auto found = std::ranges::find(files, path, &SourceFile::path);
  if (found == files.end()) {
    found = std::ranges::find(files, std::filesystem::path(path).filename(), [](const SourceFile& file) {
      return std::filesystem::path(file.path).filename();
    });
  }
  return found == files.end() ? std::nullopt : std::optional<std::size_t>(found - files.begin());
}

[[noreturn]] void refuse_site(const SiteChoices& site, Diagnostic diagnostic) {
  diagnostic.position = site.position;
  diagnostic.file = site.file;
  throw Misfit(std::move(diagnostic));
}

}  // namespace

bool guesses(const SourceMap& map, const std::vector<SiteChoices>& choices) {
  return std::ranges::any_of(choices, [&](const SiteChoices& site) {
    return input_at(map, site.position).kind == InputKind::Unknown &&
           (!site.values.empty() || !site.repeats.empty());
  });
}

std::vector<SiteChoices> choices_in_c(const SourceMap& map, const syntax::Program& program,
                                      const run::ChoiceLog& log, std::size_t first, std::size_t end,
                                      bool folded) {
  using Numbers = std::vector<std::uint32_t>;
  std::map<std::tuple<std::size_t, int, int>, Numbers> by_place;
  std::vector<Numbers*> by_site;  // null for a Class choice
  for (const Position site : program.sites) {
    const c::InputOrigin input = input_at(map, site);
    const auto [line, column] = input.origin.position;
    by_site.push_back(input.kind == InputKind::Class ? nullptr
                                                     : &by_place[{input.origin.file, line, column}]);
  }
  Texts texts;
  Numbers* latest = nullptr;
  for (std::size_t k = first; k < end; ++k) {
    if (Numbers* numbers = by_site.at(log[k].site)) {
      numbers->push_back(texts.number_of(log[k]));
      latest = numbers;
    } else if (log[k].value != 0 && latest != nullptr) {
      latest->back() = texts.number_of(std::string(class_names.at(log[k].value.get_num().get_si() + 1)));
    }
  }
  std::vector<SiteChoices> result;
  for (const auto& [place, numbers] : by_place) {
    if (numbers.empty()) continue;
    const auto [file, line, column] = place;
    SiteChoices& site = result.emplace_back(run::site_choices({line, column}, numbers, texts.all(), folded));
    site.file = map.file({.file = file});
  }
  return result;
}

ChoicesFromC::Stretch ChoicesFromC::parsed(const std::vector<std::string>& texts, std::size_t times,
                                           const SiteChoices& site) {
  Stretch stretch{{}, times};
  for (const std::string& text : texts) {
    const auto* const name = std::ranges::find(class_names, text);
    try {
      stretch.values.push_back(text.empty() || name == class_names.end()
                                   ? Value{run::parse_value(text, site.position)}
                                   : Value{0, static_cast<int>(name - class_names.begin()) - 1});
    } catch (const InputError& error) {
      refuse_site(site, error.diagnostic());
    }
  }
  return stretch;
}

ChoicesFromC::ChoicesFromC(const SourceMap& map, const syntax::Program& program,
                           const std::vector<SiteChoices>& choices) {
  std::multimap<std::tuple<std::size_t, int, int>, syntax::SiteId> sites;
  for (syntax::SiteId site = 0; site < program.sites.size(); ++site) {
    const c::InputOrigin input = input_at(map, program.sites[site]);
    is_class_.push_back(input.kind == InputKind::Class);
    const auto [line, column] = input.origin.position;
    if (!is_class_.back()) sites.emplace(std::tuple(input.origin.file, line, column), site);
  }
  for (const SiteChoices& site : choices) {
    const std::size_t file = file_named(map, site.file).value_or(map.translation().files.size());
    const auto [first, end] = sites.equal_range({file, site.position.line, site.position.column});
    if (first == end) {
      refuse_site(site, {.message = "the counterexample has values for an input that is not here",
                         .hint = "analyse the program again if it has changed, and give both commands the "
                                 "same -I, -D and --with"});
    }
    for (auto each = first; each != end; ++each) stream_of_[each->second] = streams_.size();
    std::vector<Stretch>& stretches = streams_.emplace_back().stretches;
    stretches.push_back(parsed(site.values, 1, site));
    for (const Repeat& repeat : site.repeats) stretches.push_back(parsed(repeat.values, repeat.times, site));
  }
}

Rational ChoicesFromC::choose(const run::Request& request) {
  if (is_class_.at(request.site)) return std::exchange(pending_class_, 0);
  pending_class_ = 0;
  const auto found = stream_of_.find(request.site);
  if (found == stream_of_.end()) return request.nearest(0);
  Stream& stream = streams_[found->second];
  for (; stream.current < stream.stretches.size(); ++stream.current, stream.used = 0) {
    const auto& [values, times] = stream.stretches[stream.current];
    if (values.empty() || stream.used / values.size() >= times) continue;
    const Value& value = values[stream.used++ % values.size()];
    pending_class_ = value.float_class;
    return value.number;
  }
  return request.nearest(0);
}

}  // namespace ellcone::c_report
