// Writes a cone as a formula in the program's names.
#pragma once

#include "domain/cone.hpp"
#include "ellcone/report.hpp"
#include "query/names.hpp"

namespace ellcone::query {

ConeReport describe_cone(const std::vector<Var>& variables, const domain::Cone& cone, const Names& names);

/// A certified cone, with its counters taken from their lowest values.
ConeReport describe_cone(const proof::ConeClaim& cone, const cfg::Location& location, const certify::Box& box,
                         const Names& names);

}  // namespace ellcone::query
