#include "engine/cones/reference.hpp"

namespace ellcone::engine {

std::vector<proof::Band> bands_to_reference(const Store& store, TransitionId id,
                                            const proof::ConeClaim& claim, const SparseMatrix& reference) {
  const std::size_t size = claim.variables.size();
  const SparseMatrix matrix =
      certify::FormVector(claim, store.transition(id)).take(claim).value_or(identity_matrix(size));
  std::map<SparseVector, SparseVector> parallel_rows;
  for (Index row = 0; row < size; ++row) {
    const SparseVector difference = matrix[row] - reference[row];
    if (difference.empty()) continue;
    SparseVector form;
    for (const auto& [place, value] : difference)
      form.add(claim.variables[place], value / difference.front().value);
    parallel_rows[form].add(row, difference.front().value);
  }
  Prover prover(store, id);
  std::vector<proof::Band> bands;
  for (const auto& [form, along] : parallel_rows) {
    ProvedRange proved = prover.range({form, 0});
    if (!proved.range.bounded() || proved.range.empty()) return {};
    bands.push_back(band_of(along, {form, 0}, std::move(proved)));
  }
  return bands;
}

proof::Band band_of(const SparseVector& along, const LinearForm& form, ProvedRange proved) {
  return {.along = along,
          .value = form - LinearForm::number(proved.range.middle()),
          .radius = LinearForm::number(proved.range.half_width()),
          .above = std::move(proved.proof.high),
          .below = std::move(proved.proof.low)};
}

}  // namespace ellcone::engine
