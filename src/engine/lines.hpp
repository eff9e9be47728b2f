// Finds a loop's delay lines: the summarised arrays that it writes, and its long shift registers that lie in
// a feedback path. No cone could hold thousands of elements, but one range can.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

struct DelayLine {
  /// Increasing. A shift register's elements, or an array's least, greatest and last written element.
  std::vector<Var> variables;
  /// For each transition within the loop, the locals that lie in the line's range when multiplied by their
  /// sign: the elements that are read, and the bounds after each write.
  std::map<TransitionId, std::map<std::uint32_t, Rational>> carriers;
  Range on_entry;

  /// For a form that is just one of the variables or carriers, or its negation, the factor that takes it into
  /// the line's range. Zero for any other form.
  Rational sign_of(TransitionId id, const LinearForm& form) const;
};

std::vector<DelayLine> delay_lines_of(const Store& store, const Region& loop);

}  // namespace ellcone::engine
