// The choice of the ellipsoidal base (section 5 of the paper). The widening never changes a cone's shape, so
// the shape has to be right from the start. A loop that only translates takes the shape of its first
// iterates, and any other loop takes a Lyapunov function of its matrices.
#pragma once

#include "engine/cones/bases.hpp"

namespace ellcone::paper {

struct BaseChoice {
  engine::Bases bases;
  /// Which program gave the shape at the heads. None did for one variable, which has only one shape, nor for
  /// a pack too large for the solver, which gets the ball.
  std::optional<TraceStep::Kind> program;
};

/// For a flow over a nest of loops. Nothing if the solver finds no shape.
std::optional<BaseChoice> choose_bases(const engine::Store& store, const engine::Flow& flow);

/// For a flow into one location that is in no loop: the shape of the least ellipsoid round its images.
std::optional<engine::Bases> choose_carried_base(const engine::Store& store, const engine::Flow& flow);

}  // namespace ellcone::paper
