// The result of analysing one file. Every report format is rendered from this value.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/basics.hpp"
#include "ellcone/options.hpp"

namespace ellcone {

/// The ends of a VariableBound as text, rounded the same way, where a double may not do: every end of an
/// integer in full, and to fifteen digits an end that is too large or too small for one, such as "1.5e-400".
/// The others are empty.
struct DecimalEnds {
  std::string low;
  std::string high;
  std::string reached_low;
  std::string reached_high;
};

/// Values that are taken in order, and that many times over.
struct Repeat {
  std::vector<std::string> values;
  std::size_t times = 1;
};

/// The values that a run takes at one `rand`, `*`, `pick`, `choose` or `havoc`, in order.
struct SiteChoices {
  Position position;
  std::vector<std::string> values;  ///< Exact: decimals or fractions.
  std::vector<Repeat> repeats;      ///< What follows `values`. Only a run of 100,000 turns or more has any.
  std::string file;                 ///< Empty for the file that the report is about.
};

/// A run on which a variable grows without limit: it makes the choices `lead_in`, and then `cycle` for ever.
struct Divergence {
  std::string step;          ///< Exact: what the first cycle adds to the variable. It is negative for a fall.
  bool accelerates = false;  ///< Later cycles add more. If not, each adds the same.
  std::size_t start = 0;     ///< Iterations of the variable's loop before the first cycle.
  std::size_t period = 1;    ///< Iterations of that loop in a cycle.
  std::vector<SiteChoices> lead_in;
  std::vector<SiteChoices> cycle;
};

/// A proved range, rounded outward; a missing end is no bound.
struct VariableBound {
  std::string name;
  std::optional<double> low;
  std::optional<double> high;
  /// The extremes that replayed runs attain, rounded inward. Missing where only `decimals` can give them.
  std::optional<double> reached_low;
  std::optional<double> reached_high;
  /// Proved bounds as formulas in the loop counters, such as "1 + 1.1*y"; empty where there is none.
  std::string low_formula;
  std::string high_formula;
  std::string reason;  ///< Why an end is missing, where that is known.
  std::string hint;    ///< What to try about that.
  bool integer = false;
  /// The loop never assigns it. At the exit: the program has loops, and nothing from the first one on does.
  bool unchanged = false;
  DecimalEnds decimals;
  std::optional<Divergence> divergence;  ///< Shows that a missing end does not exist.
};

/// How a cone changes for each step of a counter above its base level.
struct ConeCounter {
  std::string name;
  double base_level = 0;
  bool extrapolated = true;  ///< If not, the counter is at its base level.
  double slope = 0;
  std::vector<double> drift;
};

/// |variables - centre - sum t drift|_matrix <= radius + sum t slope, where t = counter - base_level.
/// The formulas are exact; the doubles are the nearest ones, for drawing.
struct ConeReport {
  std::string formula;  ///< In the program's names. It calls a large matrix Q.
  std::vector<std::string> variables;
  std::vector<std::vector<double>> matrix;  ///< Empty for the identity.
  std::vector<std::string> matrix_rows;     ///< Q exactly, one row a line, if the formula mentions it.
  std::vector<double> centre;
  double radius = 0;
  std::vector<ConeCounter> counters;
};

/// States that one replayed run has at a loop's head.
struct SampleRun {
  std::string label;  ///< Such as "highest x" or "random run 1".
  bool extreme = false;
  std::vector<double> counter;              ///< The loop's counter at each visit.
  std::vector<std::vector<double>> states;  ///< For each visit, a value for each of the loop's bounds.
  /// The counters of outer loops that are no variables, such as "#turns", each with its value at each visit.
  std::vector<std::pair<std::string, std::vector<double>>> outer_counters;
};

/// One variable's part in a mode's condition, as the nearest doubles. A missing end is no limit.
struct ModeRange {
  std::string name;
  std::optional<double> low;
  std::optional<double> high;
};

/// What is proved at a loop's head whenever a condition holds there.
struct ModeReport {
  std::string condition;  ///< Exact, such as "on == 1" or "0.5 <= gain <= 0.75".
  std::size_t split = 0;  ///< Modes whose conditions read the same variables share this number.
  std::vector<ModeRange> when;
  std::vector<VariableBound> bounds;  ///< Constant ends only, for the variables that the split narrows.
  std::vector<ConeReport> cones;
};

struct LoopReport {
  Position position;
  std::string text;  ///< The loop's header, its tokens spaced in one standard way.
  bool reachable = true;
  bool unrolled = false;
  std::string counter;  ///< The name that formulas use for this loop's counter.
  std::vector<ConeReport> cones;
  std::vector<std::string> relations;  ///< Linear parts of the invariant, such as "k == 26*i + j".
  std::vector<VariableBound> bounds;
  std::vector<SampleRun> runs;
  std::vector<ModeReport> modes;  ///< Ordered by split.
  std::string file;               ///< Empty for the file that the report is about.
};

struct ExitReport {
  bool reachable = false;  ///< False only when that is proved.
  std::vector<VariableBound> bounds;
};

enum class Verdict { Proved, Unreachable, Unknown, Violated };

/// A run that was replayed and fails a check.
struct Counterexample {
  std::size_t turns = 0;  ///< Visits to loop heads before the failure.
  std::vector<SiteChoices> choices;
  std::vector<std::pair<std::string, double>> state;  ///< The variables that the check reads, as it fails.
  /// Those of them that are integers, in full, and those that are too large or too small for a double.
  /// `state` has the nearest double, which may be infinite or zero.
  std::vector<std::pair<std::string, std::string>> decimal_state;
};

/// Where a check fails at a loop's head, for drawing: sum terms + constant + weight * |rows| > 0.
struct Boundary {
  struct Form {
    std::vector<std::pair<std::string, double>> terms;
    double constant = 0;
  };
  std::size_t loop = 0;  ///< Its place in FileReport::loops.
  Form linear;
  std::vector<Form> rows;  ///< Of a Euclidean norm; none for a linear check.
  double weight = 0;
};

struct CheckReport {
  CheckKind kind = CheckKind::Assertion;
  Position position;
  Position end;
  std::string text;  ///< Its tokens spaced in one standard way.
  Verdict verdict = Verdict::Unknown;
  std::string reason;  ///< Why it is unknown, where that is known.
  std::optional<Counterexample> counterexample;
  std::vector<Boundary> boundaries;
  std::string hint;  ///< What to try if it is unknown.
  std::string file;  ///< Empty for the file that the report is about.
};

/// One thing that the engine did on its way to a loop's cone.
struct TraceStep {
  enum class Kind {
    Base,
    CounterAdded,
    Image,
    Helper,
    Widened,
    Stable,
    CounterRemoved,
    GaveUp,
    // Only Method::Paper takes the steps from here on.
    LyapunovShape,
    IteratedShape,
  };
  Kind kind = Kind::Base;
  std::size_t loop = 0;  ///< Its place in FileReport::loops.
  std::size_t pack = 0;  ///< Steps on one group of variables share this number.
  std::string sentence;
  std::string certified;  ///< What the certifier accepted for this step; empty if it is only a proposal.
  std::optional<ConeReport> cone;
};

/// What one pass of the engine did, over all the places where it ran.
struct PassStatistics {
  std::string name;
  std::size_t runs = 0;
  std::size_t gains = 0;  ///< The runs that added to the proof, or tightened it.
  double seconds = 0;     ///< Without the time of the passes that it runs in turn.
};

struct Statistics {
  std::vector<std::pair<std::string, double>> seconds;  ///< By phase.
  std::size_t lmis_certified = 0;
  std::size_t lmis_refused = 0;
  std::size_t sdp_calls = 0;
  std::size_t search_nodes = 0;
  std::size_t claims_refused = 0;  ///< Proposed, then dropped by the final pass.
  std::vector<PassStatistics> passes;
};

enum class Status { Analysed, BadInput, Fault };

/// analyze() reads only .imp. The program `ellcone` also reports on C, which it has translated.
enum class Language { Imp, C };

struct FileReport {
  std::string path;
  Status status = Status::Analysed;
  std::string source;  ///< Decoded: UTF-8 with "\n" line ends.
  Arithmetic real_as = Arithmetic::Real;
  std::string arithmetic;  ///< What the results hold for, such as "exact reals" or "IEEE 754 binary32".
  std::vector<LoopReport> loops;
  ExitReport exit;
  std::vector<CheckReport> checks;
  std::vector<Diagnostic> diagnostics;
  std::vector<TraceStep> trace;
  std::string certificate;  ///< JSON, for ellcone-check.
  Statistics statistics;    ///< The only part that differs from run to run.
  Method method = Method::Refined;
  Language language = Language::Imp;
  /// The headers and further sources of a C program, by the paths that each `file` gives. One that the report
  /// does not point into may have no text.
  std::vector<SourceFile> other_sources;
  std::string counterexample_source;  ///< One counterexample as a C file, if that was asked for.
};

}  // namespace ellcone
