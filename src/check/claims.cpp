#include "check/claims.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "check/induction.hpp"
#include "check/invariants.hpp"
#include "check/json_reader.hpp"
#include "check/modes.hpp"
#include "numeric/ieee.hpp"

namespace ellcone::check {
namespace {

using proof::BoundClaim;
using proof::ViewClaim;

constexpr std::array arithmetic_names{"exact reals", "IEEE 754 binary64", "IEEE 754 binary32"};

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// The shortest decimal that reads back as `bound` and is not inside it. Eighteen digits always suffice.
std::string outward_decimal(double bound, Rounding outward) {
  for (int digits = 1;; ++digits) {
    const Rational rounded = round_decimal(bound, digits, outward);
    if (to_double(rounded) == bound) return to_text(rounded);
  }
}

/// What holds if the check cannot fail. Only an assertion claims that its text is true.
std::string statement_of(const syntax::Check& check) {
  const std::string place = " in `" + check.text + "`";
  switch (check.kind) {
    case CheckKind::Division:
      return "no division by zero" + place;
    case CheckKind::Modulo:
      return "no remainder by zero" + place;
    case CheckKind::SquareRoot:
      return "no root of a negative number" + place;
    case CheckKind::Overflow:
      return "no overflow" + place;
    case CheckKind::Subscript:
      return "no index out of range" + place;
    case CheckKind::Shift:
      return "no negative shift count" + place;
    case CheckKind::Logarithm:
      return "a positive argument" + place;
    case CheckKind::Tangent:
      return "no pole" + place;
    default:  // An assertion: no .imp program has a check of the kinds that are C's alone.
      break;
  }
  return check.text;
}

class Confirmation {
 public:
  Confirmation(const syntax::Program& program, const Setting& setting, Index format)
      : program_(program),
        setting_(setting),
        format_(format),
        boxes_(check_proof(setting)),
        modes_(program, setting, boxes_, check_lemmas(setting)) {
    for (const proof::Constraint& constraint : setting.proof.constraints) {
      if (constraint.form.empty() && constraint.bound < 0) contradicted_.insert(constraint.location);
    }
  }

  void confirm_view(const std::string& title, const cfg::View& view, const ViewClaim& claim) {
    within([&] { return title; }, [&] { check_view(view, claim); });
    if (!claim.reachable) {
      text_ += title + ": unreachable\n";
      ++unreachable_;
      return;
    }
    for (const BoundClaim& bound : claim.bounds) {
      if (!bound.low && !bound.high) continue;
      text_ += title + ": " + bound.name + " in " + interval(bound.low, bound.high) + "\n";
      bounds_ += (bound.low ? 1 : 0) + (bound.high ? 1 : 0);
    }
    for (const proof::InvariantClaim& invariant : claim.invariants)
      within([&] { return title; }, [&] { confirm_invariant(title, view, invariant); });
    for (const proof::ModeClaim& mode : claim.modes) {
      within([&] { return title; },
             [&] { add_lines(title, modes_.confirm(only_head(view), view.variables, mode)); });
    }
    mode_count_ += claim.modes.size();
  }

  void confirm_check(const syntax::Check& check, const cfg::CheckSite& site, Verdict verdict) {
    std::string title =
        "the check on line " + std::to_string(check.position.line) + ", " + statement_of(check);
    if (verdict != Verdict::Proved && verdict != Verdict::Unreachable) {
      text_ += title + ": not claimed\n";
      unproved_.push_back(std::move(title));
      return;
    }
    within([&] { return title; }, [&] { require_dead(site.failed); });
    if (verdict == Verdict::Unreachable) within([&] { return title; }, [&] { require_dead(site.reached); });
    text_ += title + (verdict == Verdict::Proved ? ": proved\n" : ": unreachable\n");
    ++safe_checks_;
  }

  Result result(Arithmetic real_as) const {
    const std::string summary =
        std::string("confirmed, with `real` read as ") +
        arithmetic_names.at(static_cast<std::size_t>(real_as)) + ": " + counted(bounds_, "bound") + ", " +
        (formulas_ > 0 ? counted(formulas_, "formula") + ", " : "") +
        (mode_count_ > 0 ? counted(mode_count_, "mode") + ", " : "") +
        counted(unreachable_, "unreachable place") + ", and " + std::to_string(safe_checks_) + " of " +
        counted(safe_checks_ + unproved_.size(), "check") + "\n";
    return {Outcome::Accepted, text_ + summary, real_as, unproved_};
  }

 private:
  /// A bound of format 1 is a double, whose exact digits would be too many to read.
  std::string printed(const Rational& end, Rounding outward) const {
    setting_.work.charge(end);
    return format_ == 1 ? outward_decimal(to_double(end), outward) : to_text(end);
  }
  std::string interval(const Limit& low, const Limit& high) const {
    return "[" + (low ? printed(*low, Rounding::Down) : "-inf") + ", " +
           (high ? printed(*high, Rounding::Up) : "inf") + "]";
  }

  /// Each copy of a loop has an invariant of its own, so one is claimed only where one copy is live.
  cfg::LocationId only_head(const cfg::View& view) const {
    setting_.work.charge(view.locations.size(), 20);
    std::vector<cfg::LocationId> heads = view.locations;
    std::erase_if(heads, [&](cfg::LocationId id) { return !setting_.is_live(id); });
    require(heads.size() == 1 && !setting_.is_sample(heads.front()),
            "an invariant needs exactly one live location, which is not an unrolled loop");
    return heads.front();
  }

  void add_lines(const std::string& title, const std::vector<std::string>& lines) {
    for (const std::string& line : lines) text_.append(title).append(": ").append(line) += '\n';
  }

  void confirm_invariant(const std::string& title, const cfg::View& view,
                         const proof::InvariantClaim& claim) {
    const cfg::LocationId head = only_head(view);
    if (!invariants_) invariants_.emplace(program_, setting_);
    add_lines(title, invariants_->confirm(head, view.variables, claim));
    formulas_ += claim.relations.size() + claim.cones.size();
  }

  void require_dead(cfg::LocationId location) const {
    if (!setting_.is_live(location) || contradicted_.contains(location)) return;
    const std::vector<cfg::TransitionId>& transitions = setting_.live_transitions_into(location);
    throw Refusal(transitions.empty()
                      ? "every run starts there"
                      : "nothing refutes " + setting_.describe_transition(transitions.front()));
  }

  void check_view(const cfg::View& view, const ViewClaim& claim) const {
    if (!claim.reachable) {
      for (const cfg::LocationId location : view.locations) require_dead(location);
      return;
    }
    // Variables that share a name are matched with its claims in order.
    std::multimap<std::string_view, Var> unclaimed;
    for (const Var var : view.variables) unclaimed.emplace(setting_.graph.variables[var].name, var);
    for (const BoundClaim& bound : claim.bounds) {
      const auto found = unclaimed.lower_bound(bound.name);
      if (found == unclaimed.end() || found->first != bound.name) {
        throw Refusal(quote(bound.name) + " is not a variable there, or is listed twice");
      }
      for (const cfg::LocationId location : view.locations) {
        if (setting_.is_live(location)) check_bound(boxes_[location], found->second, bound);
      }
      unclaimed.erase(found);
    }
  }

  void check_bound(const Box& box, Var var, const BoundClaim& bound) const {
    const Range known = box.contains(var) ? box.at(var) : Range{};
    const auto check_end = [&](int sign, const Limit& end, const Limit& claimed) {
      if (!claimed) return;
      within(
          [&] {
            return bound.name + (sign > 0 ? " <= " : " >= ") +
                   printed(*claimed, sign > 0 ? Rounding::Up : Rounding::Down);
          },
          [&] {
            if (!end) throw Refusal("no constraint gives such a bound");
            setting_.require_at_most(SparseVector::unit(var, sign), {sign * *end}, sign * *claimed);
          });
    };
    check_end(-1, known.low, bound.low);
    check_end(1, known.high, bound.high);
  }

  const syntax::Program& program_;
  const Setting& setting_;
  Index format_;
  std::vector<Box> boxes_;
  Modes modes_;
  std::set<cfg::LocationId> contradicted_;  ///< Where a constraint says that 0 is negative.
  std::optional<Invariants> invariants_;
  std::string text_;
  std::size_t formulas_ = 0;
  std::size_t mode_count_ = 0;
  std::size_t bounds_ = 0;
  std::size_t unreachable_ = 0;
  std::size_t safe_checks_ = 0;
  std::vector<std::string> unproved_;
};

}  // namespace

Result confirm(const syntax::Program& program, const cfg::Graph& graph, const Certificate& certificate,
               Work& work) {
  const proof::Claims& claims = certificate.claims;
  if (claims.loops.size() != graph.loops.size() || claims.checks.size() != graph.checks.size()) {
    throw Refusal("the certificate is for another program: it has " + counted(claims.loops.size(), "loop") +
                  " and " + counted(claims.checks.size(), "check") + ", and this program has " +
                  std::to_string(graph.loops.size()) + " and " + std::to_string(graph.checks.size()));
  }
  const Setting setting(graph, certificate.proof, work);
  Confirmation confirmation(program, setting, certificate.format);
  for (std::size_t id = 0; id < graph.loops.size(); ++id) {
    const std::string title = "the loop on line " + std::to_string(program.loops.at(id).position.line);
    confirmation.confirm_view(title, graph.loops[id], claims.loops[id]);
  }
  confirmation.confirm_view("the exit", graph.exit, claims.exit);
  for (std::size_t id = 0; id < graph.checks.size(); ++id) {
    confirmation.confirm_check(program.checks.at(id), graph.checks[id], claims.checks[id]);
  }
  return confirmation.result(claims.real_as);
}

}  // namespace ellcone::check
