// What building a graph may cost. Everything is counted, never timed, so the graph is always the same.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "numeric/linear_form.hpp"
#include "syntax/diagnostic.hpp"

namespace ellcone::cfg {
namespace limits {

// Past one of these the program is refused.
constexpr std::size_t work = 5'000'000;  ///< A unit is about one operation on a short rational.
constexpr std::size_t transitions = 100'000;
constexpr std::size_t paths = 50'000;
constexpr std::size_t unrolled_iterations = 50'000;
constexpr std::size_t number_bits = 65'536;

// Past one of these the graph gets coarser.
/// From here on, cuts come sooner and only loops that need it are unrolled.
constexpr std::size_t thrift_work = 1'000'000;
constexpr std::size_t thrift_divisor = 8;
constexpr std::size_t live_paths = 32;       ///< Before a statement that branches.
constexpr std::size_t statement_splits = 6;  ///< Two-way splits, one after another.
constexpr std::size_t selection_splits = 8;  ///< Likewise, before a `?:` is left undecided.
constexpr std::size_t split_limits =
    7;  ///< Constant limits on sized integers in one loop body; a clamp has two.
constexpr std::size_t open_cases = 64;       ///< Of a condition, with operands still to come.
constexpr std::size_t decided_cases = 4096;  ///< Of a condition, with no more operands to test.
constexpr std::size_t path_guards = 256;
constexpr std::size_t form_terms = 1200;
constexpr std::size_t form_locals = 128;
constexpr std::size_t form_bits = 2048;
constexpr std::size_t local_depth = 128;
constexpr std::size_t statements_between_cuts = 32;  ///< Assignments, before a form's size causes a cut.
constexpr std::size_t quadratic_variables = 48;      ///< Of an assertion whose squares are completed.
constexpr std::size_t dead_pick_copies = 64;         ///< Of a loop that does not read the picks round it.
constexpr std::size_t side_choices = 40'000;  ///< In all the long transitions into one kind of side location.

// The most elements that an index at run time splits into cases.
constexpr std::size_t split_array = 8;
constexpr std::size_t split_table = 16;

/// Of all the builds that were given up for a new IndexPlan. From here on no loop is unrolled for an index
/// with a check, and at twice as much the program is refused.
constexpr std::size_t replanning_work = 10'000'000;
constexpr std::size_t work_for_new_plan = 10'000;

// Unrolling that no index asks for.
constexpr std::size_t short_iterations = 64;
constexpr std::size_t scaling_iterations = 400;
constexpr std::size_t nested_iterations = 1024;
constexpr std::size_t tentative_work = 1'000'000;

}  // namespace limits

/// Counts the work done so far, and knows which statement to blame for it.
struct Budget {
  std::size_t spent = 0;
  std::size_t ceiling = limits::work;
  Position position;
  std::vector<Diagnostic> notes;

  bool is_thrifty() const { return spent > limits::thrift_work; }
  /// A limit on what is composed in one piece, made smaller once work is getting short.
  std::size_t scaled(std::size_t limit) const {
    return is_thrifty() ? limit / limits::thrift_divisor : limit;
  }
  void spend(std::size_t units);
  /// Pays for one pass over the form, and checks the size of its numbers.
  void spend(const LinearForm& form);
  void check_bits(std::size_t bits) const;
  /// `what` is the plural that follows the limit's value.
  void check(std::size_t count, std::size_t limit, const char* what, const char* hint) const;
  /// Says where the graph first got coarser in this way.
  void note(const std::string& message);
};

}  // namespace ellcone::cfg
