// Runs written as CSV, and counterexamples to and from runs.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>

#include "ellcone/report.hpp"
#include "run/interpreter.hpp"

namespace ellcone::run {

/// A run on seeded random choices, of at most `steps` visits to loop heads. The CSV has the columns
/// step, event, line and one for each scalar; a row for each head, failed check and exit. Throws InputError.
Outcome trace_random(const syntax::Program& program, std::uint64_t seed, std::size_t steps,
                     std::ostream& csv);

/// The same for a counterexample's `choices` and `turns`. Throws InputError, before it writes anything, for a
/// value that is no number or a position at which the program makes no choice.
/// It rounds as C does, unless `check` then does not fail. Without one, that is any check that fails in the
/// last iteration when each statement rounds in its narrowest format.
Outcome trace_replay(const syntax::Program& program, const Counterexample& counterexample, std::ostream& csv,
                     std::optional<syntax::CheckId> check = std::nullopt);

/// How the run ended, such as "reached the end of the program".
std::string describe(Ending ending);

/// The choices that led to `failure`, and its iterations. The state is left empty.
Counterexample counterexample_of(const syntax::Program& program, const Outcome& outcome,
                                 const Failure& failure);
/// The choices from number `first` up to `end`, by site. If `folded`, what recurs is written once.
std::vector<SiteChoices> choices_between(const syntax::Program& program, const ChoiceLog& log,
                                         std::size_t first, std::size_t end, bool folded = false);
/// Throws InputError as trace_replay() does.
ScriptedChoices script_of(const syntax::Program& program, const Counterexample& counterexample);

}  // namespace ellcone::run
