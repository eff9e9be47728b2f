// A path from a cut point to the statement in hand, composed exactly.
#pragma once

#include <memory>

#include "cfg/trails.hpp"

namespace ellcone::cfg {

using SharedForm = std::shared_ptr<const LinearForm>;
/// Variables with their constant values, in increasing order.
using Constants = std::vector<std::pair<Var, SharedForm>>;

struct Path {
  LocationId from = entry;
  std::shared_ptr<const Constants> constants = std::make_shared<Constants>();  ///< True at `from`.
  Trail trail;
  std::map<Var, SharedForm> written;

  /// The end of this path's list of writes, now and at its last visit to each unrolled head.
  std::uint32_t last_write = 0;
  std::map<syntax::LoopId, std::uint32_t> sampled;

  std::size_t assignments = 0;
  bool heavy = false;  ///< It has stored a form that is worth a cut.

  /// Null if all that is known is that the variable has kept its value.
  const SharedForm* find(Var var) const;
  LinearForm value(Var var) const;
  std::optional<Rational> constant(Var var) const;
  /// The work of a copy.
  std::size_t weight() const { return 4 + (written.size() + sampled.size()) / 4; }
};

using Paths = std::vector<Path>;

void append(Paths& paths, Paths more);
/// Those in `scope` that have one short constant value on all the paths, of which there must be some.
Constants common_constants(const Paths& paths, const std::vector<Var>& scope);
/// Puts together the paths on which the variables have the same constants, or none.
std::vector<std::vector<std::size_t>> group_by(const Paths& paths, const std::vector<Var>& variables);
Paths take(Paths& paths, const std::vector<std::size_t>& members);
/// The non-zero entries of b - a, if each is a constant.
std::optional<std::map<Var, Rational>> constant_difference(const Path& a, const Path& b);

}  // namespace ellcone::cfg
