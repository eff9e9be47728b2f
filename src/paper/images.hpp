// The paper's operations on ellipsoids (section 2), put together into the image of a transition: project each
// pack that it reads onto the variables that it reads, take the product of those packs, apply the affine map,
// and add the input. Where paths meet, take the union of least volume.
//
// Only the shapes of the results are kept. The cones' centres and radii are then worked out for those shapes,
// in a form that the final pass can check.
#pragma once

#include "engine/cones/flow.hpp"

namespace ellcone::paper {

class Ellipsoids {
 public:
  explicit Ellipsoids(const engine::Store& store) : store_(store) {}

  /// Round the states that a flow's entering transitions bring to a location.
  std::optional<domain::Cone> entering(const engine::Flow& flow, cfg::LocationId location);
  /// Under a linear map, made a little thicker if it is flat.
  std::optional<domain::Cone> mapped(const domain::Cone& ellipsoid, const SparseMatrix& matrix);
  /// Round the sums of a point of the ellipsoid and a point of the vertices' hull.
  std::optional<domain::Cone> shifted(const domain::Cone& ellipsoid, const std::set<SparseVector>& vertices);
  /// Ellipsoids that have one shape keep it, since a solver's rounding would cost a gain of exactly one.
  std::optional<domain::Cone> united(const std::vector<domain::Cone>& ellipsoids);

 private:
  std::optional<domain::Cone> image_of(const engine::Transfer& transfer, std::size_t size);
  std::optional<domain::Cone> image_of_packs(const engine::Transfer& transfer, std::size_t size);

  const engine::Store& store_;
};

domain::Cone point_at(SparseVector place, std::size_t size);
/// Points whose hull is the set of a shift's values. For an input of many dimensions, they are fewer points
/// whose least ellipsoid holds that set.
std::set<SparseVector> vertices_of(const domain::Shift& shift);
/// The claim's slice where each counter is one, which has the claim's shape even if its base is a point.
domain::Cone unit_slice(const proof::ConeClaim& claim);

}  // namespace ellcone::paper
