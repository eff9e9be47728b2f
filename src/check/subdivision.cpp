#include "check/subdivision.hpp"

#include <algorithm>
#include <cmath>

#include "check/slopes.hpp"

namespace ellcone::check {
namespace {

using proof::Subdivision;

Rational exactly(double value) {
  require(std::isfinite(value), "it has a number that is not finite");
  return value;
}

class PieceChecker {
 public:
  PieceChecker(const Setting& setting, const Transition& transition, const proof::Constraint& constraint,
               const Subdivision& proof)
      : setting_(setting), transition_(transition), constraint_(constraint), proof_(proof) {
    const std::map<Var, LinearForm>& updates = transition.original().updates;
    Sum after(setting.work);
    for (const auto& [var, coefficient] : constraint.form) {
      require(var < setting.graph.variables.size(), "a subdivision cannot bound a ghost");
      updates.contains(var) ? after.add(updates.at(var), coefficient) : after.add(var, coefficient);
    }
    after_ = after.form();
  }

  void check(const Subdivision::Piece& piece, const std::vector<Range>& box) const {
    require(piece.centre.size() == box.size(), "its centre has the wrong size");
    if (std::ranges::any_of(box, &Range::empty)) return;
    Centred values(transition_.original(), setting_.work);
    for (std::size_t k = 0; k < proof_.roots.size(); ++k) {
      const Subdivision::Root& root = proof_.roots[k];
      k < box.size() ? values.set_axis(root.var, box[k], exactly(piece.centre[k]))
                     : values.set_root(root.var, root.range);
    }
    CentredForm rest = values.evaluate(piece.is_empty ? LinearForm{} : after_);
    bool strict = false;
    for (const auto& [name, weight] : piece.multipliers) {
      require(weight > 0, "a multiplier is not positive");
      const cfg::Guard known = hypothesis(name);
      values.add(rest, -exactly(weight), values.evaluate(known.form));
      strict = strict || known.strict;
    }
    values.settle(rest);
    const Limit& most = rest.range.high;
    require(most.has_value(), "nothing bounds it from above");
    if (piece.is_empty) return require(*most < 0 || (*most == 0 && strict), "it finds no contradiction");
    setting_.require_at_most(constraint_.form, {*most}, constraint_.bound);
  }

 private:
  /// In the graph's own locals.
  cfg::Guard hypothesis(proof::Hypothesis name) const {
    if (name.kind == proof::Hypothesis::Kind::Constraint) return transition_.hypothesis(name);
    const std::vector<cfg::Guard>& guards = transition_.original().guards;
    require(name.kind == proof::Hypothesis::Kind::Guard && name.index < guards.size(),
            "a multiplier names neither a constraint nor a guard of the graph");
    return guards[name.index];
  }

  const Setting& setting_;
  const Transition& transition_;
  const proof::Constraint& constraint_;
  const Subdivision& proof_;
  LinearForm after_;
};

void check_root(const Transition& transition, const Subdivision::Root& root) {
  transition.require_known(SparseVector::unit(root.var));
  require(!cfg::is_local(root.var) ||
              transition.original().locals[root.var - cfg::first_local].kind == cfg::Local::Kind::Input,
          "it is neither a variable nor an input");
  const LinearForm value = transition.rewritten(LinearForm::variable(root.var));
  if (root.range.low) transition.require_at_most(-value, -*root.range.low, root.proof.low);
  if (root.range.high) transition.require_at_most(value, *root.range.high, root.proof.high);
}

}  // namespace

void check_subdivision(const Setting& setting, const Transition& transition,
                       const proof::Constraint& constraint, const Subdivision& proof) {
  require(proof.axes <= std::min(proof.roots.size(), Subdivision::most_axes),
          "a subdivision has too many axes");
  const PieceChecker checker(setting, transition, constraint, proof);
  std::vector<std::vector<Range>> waiting(1);
  for (std::size_t k = 0; k < proof.roots.size(); ++k) {
    within([&] { return "root " + std::to_string(k); }, [&] { check_root(transition, proof.roots[k]); });
    if (proof.roots[k].range.empty()) return;  // no run takes the transition
    if (k < proof.axes) waiting.front().push_back(proof.roots[k].range);
  }
  for (const Subdivision::Piece& piece : proof.pieces) {
    require(!waiting.empty(), "a subdivision has more pieces than its splits make");
    std::vector<Range> box = std::move(waiting.back());
    waiting.pop_back();
    for (const auto& [axis, at] : piece.splits) {
      require(axis < box.size(), "a split names no axis");
      for (const Range& side : box) setting.work.charge(2000, 2 + words(side));  // also for the memory
      waiting.push_back(box);
      waiting.back()[axis] = meet(box[axis], {exactly(at), {}});
      box[axis] = meet(box[axis], {{}, exactly(at)});
    }
    within([&] { return "piece " + std::to_string(&piece - proof.pieces.data()); },
           [&] { checker.check(piece, box); });
  }
  require(waiting.empty(), "the pieces of a subdivision do not cover its box");
}

}  // namespace ellcone::check
