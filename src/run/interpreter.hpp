// Executes a program. This is the meaning of the language, and it knows nothing of the analysis.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "run/choice_log.hpp"
#include "run/choices.hpp"
#include "run/number.hpp"
#include "syntax/ast.hpp"

namespace ellcone::run {

/// The elements of each symbol, by SymbolId, row by row. Only those in scope mean anything.
using State = std::vector<std::vector<Number>>;

/// "x" for a scalar, "x[3]" for an element of a vector.
std::string element_name(const syntax::Symbol& symbol, std::size_t element);

enum class Truth { False, True, Undecided };

/// Sees each event once and in order, however often the run starts again with more precision.
class Observer {
 public:
  virtual ~Observer() = default;
  /// Asked before each visit to a head. If not, the run ends as Ending::OutOfSteps.
  virtual bool wants_more() const { return true; }
  /// The next visit to this loop's head is the first of a series.
  virtual void at_entry(syntax::LoopId /*loop*/) {}
  /// The loop's condition is about to be tested.
  virtual void at_head(syntax::LoopId /*loop*/, const State& /*state*/) {}
  /// The next check is made in this statement, and is not seen to hold. The copies of a function share
  /// theirs.
  virtual void before_failure(const syntax::Stmt& /*stmt*/) {}
  /// Only an assertion can be Undecided, and the run then goes on.
  virtual void at_check(syntax::CheckId /*check*/, Truth /*holds*/, const State& /*state*/) {}
  virtual void at_exit(const State& /*state*/) {}
};

/// Where the literals and operations of a `float` or `double` statement are rounded. The language allows all
/// of these; a stored value is always in its variable's format. AsInC rounds each in the type that C's usual
/// arithmetic conversions give it.
enum class Intermediates { Declared, Double, Exact, AsInC };

struct Outcome;

/// Measures how near a run comes to going another way, and may end it. Unlike an Observer, it sees the same
/// events once more when the run starts again with more precision.
class Gauge {
 public:
  virtual ~Gauge() = default;
  /// The two sides of a comparison. `place` is the Condition, the Expr or Target with a safety check, or the
  /// Stmt that is a `for` loop or may overflow.
  virtual void read(const void* place, double left, double right) = 0;
  /// Asked before each visit to a head, with the outcome so far. If not, the run ends as Ending::OutOfSteps.
  virtual bool wants_more(const Outcome& outcome) = 0;
};

struct Settings {
  /// Visits to loop heads. The run stops as it comes to one more.
  std::size_t steps = 1000;
  /// Operations, with long numbers counting for more. One unit is roughly 10 ns.
  std::uint64_t work = 2'000'000'000;
  Intermediates intermediates = Intermediates::Declared;
  /// The bits of an interval's ends. The run starts again with more when a stored value has fewer than
  /// `accuracy` correct bits, and also keeps longer fractions exact when a branch is undecided.
  long precision = 128;
  long max_precision = 1L << 16;
  long accuracy = 60;
  Gauge* gauge = nullptr;
  /// After this many visits to heads, every loop is left at once. That is no true run, only a forecast.
  std::size_t leave_loops_after = std::numeric_limits<std::size_t>::max();
};

enum class Ending {
  Exit,         ///< The end of the program.
  OutOfSteps,   ///< Settings::steps
  OutOfWork,    ///< Settings::work
  CheckFailed,  ///< Any check but an assertion: the last of the failures, at `position`.
  Dropped,      ///< A false `assume`, or an empty range to choose from. All that came before did happen.
  Undecided,    ///< The highest precision could not decide a branch, or keep the variables accurate.
  TooLarge,     ///< A number passed the size limit.
  Refused,      ///< A choice was not one that its site allows.
};

struct Failure {
  syntax::CheckId check = 0;
  std::size_t iterations = 0;  ///< Visits to loop heads before it first failed.
  std::size_t choices = 0;     ///< How many choices had been made by then.
};

struct Outcome {
  Ending ending = Ending::Exit;
  Position position;              ///< Of the statement or choice at which the run ended early.
  std::size_t iterations = 0;     ///< Visits to loop heads.
  std::vector<Failure> failures;  ///< One for each check that failed, in order of time.
  ChoiceLog choices;
  long precision = 0;  ///< The one that the run ended with.
  long bits_lost = 0;  ///< By the least accurate value that was stored.
  std::uint64_t work = 0;
  /// Under AsInC, a `float` statement had a value that only a double holds. If not, Declared gives the same
  /// run.
  bool rounded_wider = false;
};

/// Throws InputError for an index that is out of range and has no check.
Outcome execute(const syntax::Program& program, Choices& choices, Observer& observer,
                const Settings& settings = {});

}  // namespace ellcone::run
