// What `ellcone-import` gives `ellcone`: a .imp program, and the map from its lines and names back to the C.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/basics.hpp"

namespace ellcone::c {

/// A piece of C. What a macro's body produces stands where the macro is used.
struct Origin {
  std::size_t file = 0;  ///< Its place among the files.
  Position position;     ///< Of the operator or the keyword; for a call, of the function's name.
  Position begin;
  Position end;  ///< Just past the text.
};

/// Ties the checks of one kind on a line of the translation to a check of the C. Those with the same `kind`
/// and the same origin are one check, which has the worst of their verdicts.
struct CheckOrigin {
  CheckKind translated = CheckKind::Assertion;
  CheckKind kind = CheckKind::Assertion;
  Origin origin;  ///< For an assertion, the position is the call's and the text is the condition.
};

/// The one choice that a line of the translation makes.
struct InputOrigin {
  enum class Kind {
    Call,      ///< The result of `function`, such as `ellcone_int`.
    Volatile,  ///< What a read of a `volatile` gives.
    /// Follows the Call of a function that may give any floating-point value. 0 keeps that Call's value, 1
    /// and -1 put an infinity in its place, and 2 a NaN.
    Class,
    /// What the translation cannot know, such as the sign of a zero. A run that makes this choice need not
    /// exist in C, so it is no counterexample.
    Unknown,
  };
  Kind kind = Kind::Call;
  std::string function;
  bool is_floating = false;  ///< If so, the chosen number is rounded to nearest.
  unsigned bits = 0;
  bool is_signed = false;
  Origin origin;
};

/// A line of the translation that has a statement. No line has two.
struct LineOrigin {
  int line = 0;
  Origin origin;  ///< The statement that it is part of. If the line starts a loop, that loop's header.
  /// A check of the line that is not listed stands for none of the C, and should be proved.
  std::vector<CheckOrigin> checks;
  std::optional<InputOrigin> input;
};

/// A variable of the translation that is an object of the C, or part of one. The others are the translator's.
struct NameOrigin {
  std::string translated;  ///< No two variables of a translation have one name.
  /// With a `[]` for each of `dimensions`: element 5 of "bank[].z[]" with {3, 2} is `bank[2].z[1]`. If they
  /// multiply to one, the variable is a scalar.
  std::string name;
  std::vector<std::size_t> dimensions;
  std::string function;  ///< The one that declares it, if any.
};

/// A function, or a `volatile` object, that the files use and do not define.
struct External {
  std::string name;
  std::size_t bytes = 0;  ///< Zero for a function.
};

struct Translation {
  std::string program;
  std::vector<SourceFile> files;  ///< The file that the user named comes first. Those unused have no text.
  std::vector<LineOrigin> lines;  ///< In order.
  std::vector<NameOrigin> names;
  /// If any is an error there is no program. Each names its file, unless that is the first.
  std::vector<Diagnostic> diagnostics;
  std::vector<External> externals;
  bool uses_devices = false;       ///< The files have volatiles, and make a pointer out of an integer.
  std::vector<std::string> flags;  ///< What a compilation database added, as words for GCC.
  std::string target = "host";     ///< As `--target` names it.
};

/// The form in which a translation passes between the two programs, which are always of one version.
std::string to_json(const Translation& translation);
/// Throws std::runtime_error for anything that to_json did not write.
Translation translation_from_json(const std::string& text);

}  // namespace ellcone::c
