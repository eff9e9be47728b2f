// The translation before it is printed, and the steps that finish it.
#pragma once

#include "c_lowering/state.hpp"

namespace ellcone::c {

using Label = std::size_t;

struct Line {
  enum class Kind {
    Store,  ///< slot[index] = value. With no index it sets a scalar, or every element.
    Havoc,  ///< slot
    Assert,
    Assume,
    If,    ///< test, body, otherwise
    Loop,  ///< test, body
    Break,
    Block,  ///< body, comment, scope
    Jump,   ///< Forward, to a label. None is left once its label has been reached.
  };
  Kind kind = Kind::Store;
  SlotId slot = 0;
  std::optional<Term> index;
  Term value;
  bool is_constant = false;   ///< A Store of a constant at a constant index.
  bool is_estimated = false;  ///< A Store of a value that is nearly constant, and so passes its checks.
  Test test = Test::always(true);
  std::vector<Line> body;
  std::vector<Line> otherwise;
  Label label = 0;
  std::string comment;
  std::size_t scope = 0;  ///< Those inside it have greater numbers.
  Origin origin;
  std::vector<CheckOrigin> checks;
  std::optional<InputOrigin> input;
};

using Code = std::vector<Line>;

/// Whether the test holds of the line, or of one inside it.
bool any_line(const Line& line, const std::function<bool(const Line&)>& test);
bool has_loop(const Line& line);
/// The variables that the line itself reads, with repeats.
std::vector<SlotId> slots_read_by(const Line& line);

/// Rewrites code at whose end `label` stands, so that it has no Jump there. `new_flag` gives a `bool` that is
/// false at the start of the code.
void remove_jumps(Code& code, Label label, const std::function<SlotId()>& new_flag);

/// Gives each row of a vector a vector of its own where that helps the analysis, and else none.
void split_rows(Code& code, std::vector<Slot>& slots);

/// Rewrites the line as one store, if it is a chain of `if`s that saturates an integer.
void shorten_saturation(Line& line, const std::vector<Slot>& slots);

/// Removes what was written only in case it was needed. `has_exit` says whether the program may end.
void simplify(Code& code, const std::vector<Slot>& slots, bool has_exit);

/// Declares and names the variables, and fills in the program and its map.
void print(const Code& code, const std::vector<Slot>& slots, Translation& translation);

}  // namespace ellcone::c
