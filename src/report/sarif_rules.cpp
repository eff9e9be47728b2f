#include "report/sarif_rules.hpp"

#include <array>

#include "report/names.hpp"

namespace ellcone::report {

SarifRule check_rule(CheckKind kind) {
  struct Words {
    const char* summary;
    const char* claim;
    const char* remedy;
  };
  constexpr auto by_kind = std::to_array<Words>({
      {"An assertion is violated or not proved.", "the assertion holds",
       "Correct the program or the assertion."},
      {"A divisor may be zero.", "the divisor is never zero",
       "Test the divisor first, or keep it away from zero."},
      {"The right side of % may be zero.", "the right side of % is never zero",
       "Test the right side first, or keep it away from zero."},
      {"The argument of sqrt may be negative.", "the argument of sqrt is never negative",
       "Test the argument first, or clamp it at zero."},
      {"A floating-point operation, or a result in a sized or signed integer type, may overflow.",
       "each result here fits its type", "Bound or scale the operands, or use a wider type."},
      {"An index may be out of range.", "the index is always in range",
       "Test, wrap or clamp the index first."},
      {"A shift count may be negative, or in C too large for its type.", "the shift count is always in range",
       "Test or clamp the count first."},
      {"The argument of log may not be positive.", "the argument of log is always positive",
       "Test the argument first, or give it a positive floor."},
      {"The argument of tan may be at a pole.", "the cosine of the argument of tan is never zero",
       "Keep the argument away from the odd multiples of pi/2."},
      {"A floating-point value may not fit the integer type that it is converted to.",
       "the converted value always fits the integer type", "Clamp the value first, or use a wider type."},
      {"A library function may be called outside its domain.",
       "the arguments are always within the function's domain", "Test or clamp the arguments first."},
      {"A pointer may be null where it is followed.", "the pointer is never null here",
       "Test the pointer first, or give it an object on every path."},
      {"A variable may be read before it has a value.", "the variable always has a value here",
       "Initialise the variable where it is declared."},
      {"An operand may be an infinity or a NaN.", "the operands are always finite",
       "Test the value with isfinite first, or give the input a range."},
  });
  const Words& words = by_kind.at(static_cast<std::size_t>(kind));
  return {
      std::string(name_of(kind)), words.summary,
      std::string("ellcone did not prove that ") + words.claim +
          ". An error means that it found and replayed a run that fails here. A warning means that it found "
          "neither a proof nor such a run.",
      std::string(words.remedy) +
          " For a violated check, run ellcone on the file to see the inputs that break it. An unknown check "
          "may still be true: state what is known of the inputs with assume (in C, ellcone_assume), or raise "
          "--effort."};
}

SarifRule bound_rule() {
  return {"bound", "A bound is wider than in the baseline, or lost.",
          "The range proved for a variable has widened by more than the tolerance since the baseline was "
          "written, "
          "or one of its ends is no longer proved.",
          "Look for the change that widened the range. To accept it, write the baseline again with --format "
          "json. "
          "To allow more movement, raise --tolerance."};
}

SarifRule diagnostic_rule(const std::string& code) {
  if (code.empty()) {
    return {
        "diagnostic", "A file was refused, or its analysis was limited.",
        "An error means that the file was not analysed, so nothing in it is proved and its other alerts are "
        "missing. Otherwise a limit was reached: the results hold, but may be weaker than they could be.",
        "The message gives the cause, and the remedy where one is known. Run ellcone on the file to see it "
        "beside the source line."};
  }
  return {
      "warning/" + code, "The program may not mean what it seems to (" + code + ").",
      "This text is valid, but ellcone reads it otherwise than a C compiler would or than its author may "
      "intend. The results hold for ellcone's reading, so a proof may not carry over to the real code.",
      "The message says how the text is read, and what to write instead. With --strict, such a warning makes "
      "ellcone exit with status 2."};
}

}  // namespace ellcone::report
