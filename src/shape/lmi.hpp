// Writes linear matrix inequalities in terms of dense matrices.
#pragma once

#include "sdp/problem.hpp"
#include "shape/dense.hpp"

namespace ellcone::shape {

/// block += factor * map' inner map
void add_congruence(sdp::Block& block, double factor, const sdp::Block& inner, const Matrix& map);
/// block += factor * symmetric
void add_multiple(sdp::Block& block, const sdp::Affine& factor, const Matrix& symmetric);
/// Keeps the eigenvalues within [low, high].
void require_between(sdp::Problem& problem, const sdp::Block& block, double low, double high);
Matrix value_of(const sdp::Block& block, const sdp::Solution& solution);

}  // namespace ellcone::shape
