// Runs written as CSV, and counterexamples to and from runs.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <set>
#include <span>
#include <string>

#include "ellcone/report.hpp"
#include "run/interpreter.hpp"
#include "run/reads.hpp"

namespace ellcone::run {

/// What the CSV calls things. A translation's are those of its source.
class Labels {
 public:
  explicit Labels(const syntax::Program& program) : program_(program) {}
  virtual ~Labels() = default;
  /// Nothing if it gets no column.
  virtual std::optional<std::string> column(const syntax::Symbol& symbol, std::size_t element) const {
    return element_name(symbol, element);
  }
  virtual int line(const syntax::Loop& loop) const { return loop.position.line; }
  virtual int line(const syntax::Check& check) const { return check.position.line; }
  /// The variables to show as a check fails.
  virtual std::vector<Read> explaining(const syntax::Stmt& stmt, syntax::CheckId check) const {
    return reads_of_check(program_, stmt, check);
  }

 private:
  const syntax::Program& program_;
};

/// Those that are in scope at some loop's head or at the exit. Only they can have columns.
std::set<syntax::SymbolId> shown_symbols(const syntax::Program& program);

/// The CSV has the columns step, event, line and one for each scalar; a row for each head, failed check and
/// exit. Throws InputError.
Outcome trace(const syntax::Program& program, Choices& choices, const Settings& settings,
              const Labels& labels, std::ostream& csv);

/// A run on seeded random choices, of at most `steps` visits to loop heads.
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

/// Shorter runs list every value, as readers of earlier reports expect.
constexpr std::size_t shortest_folded_run = 100'000;

/// The choices that led to `failure`, and its iterations. The state is left empty.
Counterexample counterexample_of(const syntax::Program& program, const Outcome& outcome,
                                 const Failure& failure);
/// The choices from number `first` up to `end`, by site. If `folded`, what recurs is written once.
std::vector<SiteChoices> choices_between(const syntax::Program& program, const ChoiceLog& log,
                                         std::size_t first, std::size_t end, bool folded = false);
/// The same for one site, whose values are given by their places among `texts`.
SiteChoices site_choices(Position position, std::span<const std::uint32_t> values,
                         const std::vector<std::string>& texts, bool folded);
/// One of those texts. Throws InputError, at `position`, if it is no number.
Rational parse_value(const std::string& text, Position position);
/// Throws InputError as trace_replay() does.
ScriptedChoices script_of(const syntax::Program& program, const Counterexample& counterexample);

}  // namespace ellcone::run
