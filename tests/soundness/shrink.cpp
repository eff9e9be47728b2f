#include "soundness/shrink.hpp"

#include <algorithm>

#include "soundness/lines.hpp"

namespace ellcone::soundness {
namespace {

/// The line on which the braces that line `first` opens are all closed.
std::size_t last_line(const Lines& lines, std::size_t first) {
  std::ptrdiff_t open = 0;
  for (std::size_t line = first; line < lines.size(); ++line) {
    open += std::ranges::count(lines[line], '{') - std::ranges::count(lines[line], '}');
    if (open <= 0) return line;
  }
  return first;
}

/// Without the statement that starts on line `first`, then without just the lines that hold its braces.
std::vector<Lines> smaller(const Lines& lines, std::size_t first) {
  const std::size_t last = last_line(lines, first);
  std::vector<Lines> candidates(last > first ? 2 : 1);
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (line < first || line > last) candidates[0].push_back(lines[line]);
    if (last > first && line != first && line != last) candidates[1].push_back(lines[line]);
  }
  return candidates;
}

}  // namespace

Sample shrink(Sample sample, const std::function<bool(const Sample&)>& still_fails) {
  for (std::size_t size = 0; size != sample.source.size();) {
    size = sample.source.size();
    for (std::size_t line = split_lines(sample.source).size(); line-- > 0;) {
      for (const Lines& lines : smaller(split_lines(sample.source), line)) {
        const Sample candidate{sample.seed, join_lines(lines), sample.real_as};
        if (!still_fails(candidate)) continue;
        sample = candidate;
        break;
      }
    }
  }
  return sample;
}

}  // namespace ellcone::soundness
