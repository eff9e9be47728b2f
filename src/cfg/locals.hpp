// The locals of all paths, in one table. A transition takes those that it uses, and numbers them anew.
#pragma once

#include <deque>
#include <map>

#include "cfg/graph.hpp"
#include "cfg/limits.hpp"

namespace ellcone::cfg {

/// Each maker gives a form for the value, which is affine in its arguments where that is exact. Equal
/// functions of equal arguments are one local; each input, error and element is a new one.
class Locals {
 public:
  Locals(const std::vector<Variable>& variables, Budget& budget) : variables_(variables), budget_(budget) {}
  Locals(const Locals&) = delete;
  Locals& operator=(const Locals&) = delete;

  LinearForm input(Range range, bool integer);
  /// Any value within sum bound[z] * |z| + bound.constant. The weights are rounded up to short decimals.
  LinearForm error(const LinearForm& bound);
  /// An Error local that is complete.
  LinearForm error(Local local);
  LinearForm product(const LinearForm& a, const LinearForm& b);
  LinearForm quotient(const LinearForm& a, const LinearForm& b);
  LinearForm modulo(const LinearForm& a, const LinearForm& b);
  LinearForm power(const LinearForm& base, unsigned exponent);
  /// Sqrt, or a kind for which is_curve holds.
  LinearForm function(Local::Kind kind, const LinearForm& argument);
  LinearForm max(const LinearForm& a, const LinearForm& b);
  /// The same, with the arguments in this order, by which the engine knows a summary's bound.
  LinearForm running_max(const LinearForm& bound, const LinearForm& value);
  LinearForm element(const LinearForm& least, const LinearForm& greatest, const LinearForm& typical,
                     bool integer);
  LinearForm lookup(std::vector<Rational> table, const LinearForm& index);
  LinearForm norm(std::vector<LinearForm> arguments, std::vector<Rational> weights);
  /// A local of a kind from Floor on. It comes with any range that is known of it.
  LinearForm integer_term(Local term);

  const Local& operator[](Var var) const { return table_[var - first_local]; }
  bool is(Var var, Local::Kind kind) const { return is_local(var) && (*this)[var].kind == kind; }
  bool is_integer(Var var) const { return is_local(var) ? (*this)[var].integer : variables_[var].integer; }
  bool is_integer(const LinearForm& form) const;
  /// From the locals' own ranges alone.
  Range range(const LinearForm& form) const;
  /// The longest chain of locals that the form depends on.
  std::size_t depth(const LinearForm& form) const;

 private:
  struct ByContent {
    bool operator()(const Local* a, const Local* b) const;
  };
  LinearForm add(Local local);
  std::pair<LinearForm, unsigned> as_power(const LinearForm& form, Rational& factor) const;
  std::optional<LinearForm> completed_square(const LinearForm& a, const LinearForm& b);

  const std::vector<Variable>& variables_;
  Budget& budget_;
  std::deque<Local> table_;
  std::vector<std::size_t> depths_;
  std::map<const Local*, Var, ByContent> functions_;
};

}  // namespace ellcone::cfg
