// Makes non-affine terms and rounding errors into affine parts with bounded remainders.
#pragma once

#include <functional>

#include "engine/support/refiner.hpp"
#include "witness/witness.hpp"

namespace ellcone::engine {

class Terms {
 public:
  Terms(Store& store, Refiner& refiner) : store_(store), refiner_(refiner) {}

  /// For a transition whose source is settled: the ranges of the arguments are simply proved.
  void enclose(TransitionId id);

  /// In a loop, the ranges depend on the remainders that they bound. So assume ranges, let `solve` settle the
  /// region under that assumption, and keep the result only if it proves the ranges that were assumed.
  void settle(const Region& region, const std::function<void()>& solve);

  const witness::Trials& trials();

 private:
  using Key = std::pair<TransitionId, std::uint32_t>;
  using Ranges = std::map<Key, std::vector<Range>>;

  const cfg::Local& local(const Key& key) const {
    return store_.graph().transitions[key.first].locals[key.second];
  }
  Ranges first_guess(const Region& region);
  void assume(const Ranges& guess);
  Ranges prove(const Region& region, const Ranges& guess);
  void refine_arguments(TransitionId id, std::uint32_t index);
  bool is_worth_shrinking(const Ranges& guess, const Ranges& proved) const;

  Store& store_;
  Refiner& refiner_;
  std::optional<witness::Trials> trials_;
};

}  // namespace ellcone::engine
