// Splits a path by a condition into cases, each a conjunction of guards.
#pragma once

#include "cfg/writer.hpp"

namespace ellcone::cfg {

/// Every run on which the condition is true follows a trail of `yes`, and likewise for `no`.
struct Cases {
  std::vector<Trail> yes;
  std::vector<Trail> no;
};

/// Whether the node itself is a `rand`, a `randint`, or a `?:` with a `*` in its condition.
bool is_choice(const syntax::Expr& expr);
/// Whether it has a `*`, a `rand` or a `randint`.
bool makes_choices(const syntax::Condition& condition);

/// Decides the statement's condition. An `assume` gets only `yes`, and an `assert` that makes no choices
/// only `no`.
Cases split(Writer& writer, const Path& path, const syntax::Stmt& stmt);

}  // namespace ellcone::cfg
