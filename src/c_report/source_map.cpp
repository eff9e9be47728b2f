#include "c_report/source_map.hpp"

#include <algorithm>
#include <iterator>

#include "c_report/spacing.hpp"

namespace ellcone::c_report {

SourceMap::SourceMap(const c::Translation& translation) : translation_(translation) {
  for (const c::NameOrigin& name : translation.names) variables_[name.translated] = &name;
  for (const SourceFile& file : translation.files) {
    std::vector<std::size_t>& starts = line_starts_.emplace_back(1, 0);
    for (std::size_t at = 0; (at = file.text.find('\n', at)) != std::string::npos;) starts.push_back(++at);
  }
}

const c::LineOrigin* SourceMap::line(int number) const {
  const auto found = std::ranges::lower_bound(translation_.lines, number, {}, &c::LineOrigin::line);
  return found != translation_.lines.end() && found->line == number ? &*found : nullptr;
}

c::Origin SourceMap::origin(int line) const {
  const auto next = std::ranges::upper_bound(translation_.lines, line, {}, &c::LineOrigin::line);
  return next == translation_.lines.begin() ? c::Origin{} : std::prev(next)->origin;
}

std::vector<c::CheckOrigin> SourceMap::checks(int line, CheckKind translated) const {
  std::vector<c::CheckOrigin> found;
  if (const c::LineOrigin* own = this->line(line)) {
    std::ranges::copy_if(own->checks, std::back_inserter(found),
                         [&](const c::CheckOrigin& check) { return check.translated == translated; });
  }
  return found;
}

const c::InputOrigin* SourceMap::input(int line) const {
  const c::LineOrigin* own = this->line(line);
  return own != nullptr && own->input ? &*own->input : nullptr;
}

const c::NameOrigin* SourceMap::variable(std::string_view translated) const {
  const auto found = variables_.find(translated);
  return found == variables_.end() ? nullptr : found->second;
}

std::string SourceMap::file(const c::Origin& origin) const {
  return origin.file == 0 ? "" : translation_.files.at(origin.file).path;
}

std::size_t SourceMap::offset(std::size_t file, Position position) const {
  const std::string& text = translation_.files.at(file).text;
  const std::vector<std::size_t>& starts = line_starts_.at(file);
  if (position.line < 1 || static_cast<std::size_t>(position.line) > starts.size()) return text.size();
  std::size_t at = starts[position.line - 1];
  const auto is_inside_character = [&] { return (static_cast<unsigned char>(text[at]) & 0xC0U) == 0x80U; };
  for (int column = 1; column < position.column && at < text.size() && text[at] != '\n'; ++column) {
    ++at;
    while (at < text.size() && is_inside_character()) ++at;
  }
  return at;
}

std::string SourceMap::text(const c::Origin& origin) const {
  const std::size_t begin = offset(origin.file, origin.begin);
  const std::size_t end = std::max(begin, offset(origin.file, origin.end));
  return standard_spacing(std::string_view(translation_.files[origin.file].text).substr(begin, end - begin));
}

std::string SourceMap::line_in_words(int line) const {
  const c::Origin place = origin(line);
  return "line " + std::to_string(place.position.line) + (place.file == 0 ? "" : " of " + file(place));
}

}  // namespace ellcone::c_report
