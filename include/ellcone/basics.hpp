// The plain types that both the options and the report of an analysis are written in.
#pragma once

#include <string>

namespace ellcone {

/// How a program's `real` variables are read.
enum class Arithmetic { Real, Double, Float };

/// Overflow is that of a floating-point result, or of a store to a sized integer.
enum class CheckKind {
  Assertion,
  Division,
  Modulo,
  SquareRoot,
  Overflow,
  Subscript,
  Shift,
  Logarithm,
  Tangent,
  // Only C has the kinds from here on.
  Conversion,  ///< From floating point to an integer.
  Domain,      ///< Of a library function other than `sqrt`, `log` and `tan`.
  NullPointer,
  Uninitialised,
  Finite,  ///< An operand is not an infinity or a NaN.
};

/// Both count from 1, columns in characters. Line 0 stands for the file as a whole.
struct Position {
  int line = 0;
  int column = 0;
};

enum class Severity { Error, Warning, Note };

struct Diagnostic {
  Severity severity = Severity::Error;
  Position position;
  std::string message;
  std::string hint;
  std::string code;  ///< Names the kind of a warning about the program, such as "integer-division".
  std::string file;  ///< Empty for the file that the report is about.
};

struct SourceFile {
  std::string path;
  std::string text;  ///< UTF-8 with "\n" line ends.
};

}  // namespace ellcone
