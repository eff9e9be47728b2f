// Ranges of forms by interval arithmetic, from the types of sized variables, the ranges of inputs and the
// guards of a path. Most conversions and stores in firmware plainly fit, and these ranges spare them a local
// or a check. Only the constructs that format 1 lacks may ask, since its graphs must stay as they are.
#pragma once

#include "cfg/layout.hpp"
#include "cfg/trails.hpp"

namespace ellcone::cfg {

Range range_of(const syntax::IntegerType& type);

class Intervals {
 public:
  Intervals(const syntax::Program& program, const Layout& layout, const Locals& locals, const Trails& trails,
            Budget& budget)
      : program_(program), layout_(layout), locals_(locals), trails_(trails), budget_(budget) {}

  /// Holds the form's value on every run that follows the trail.
  Range of(const LinearForm& form, Trail trail);

 private:
  Range of(const LinearForm& form);
  Range of(Var var);
  Range of(const Local& local);
  void learn(Var local);

  const syntax::Program& program_;
  const Layout& layout_;
  const Locals& locals_;
  const Trails& trails_;
  Budget& budget_;
  std::map<Var, Range> known_;  ///< Of locals, on every trail.
};

}  // namespace ellcone::cfg
