// Which variables flow into which, in the regions up to a given location. A search needs no others.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// It reads the store when it is asked, and again after a transition has been linearised anew.
class Dataflow {
 public:
  /// The variables that a search can come to, and whether it is bound to converge on them.
  struct Reach {
    std::vector<Var> variables;
    bool scales = false;       ///< Some transition multiplies or mixes them, so ranges alone may be loose.
    bool accumulates = false;  ///< Some loop adds to one of them without shrinking it.
  };

  Dataflow(const Store& store, const std::vector<Region>& regions);

  Reach reach_of(LocationId location, const SparseVector& form);
  bool is_scaled(LocationId location, Var var);

 private:
  void read_up_to(LocationId location);
  void read(const Region& region);

  const Store& store_;
  const std::vector<Region>& regions_;
  std::vector<std::size_t> region_numbers_;
  std::size_t regions_read_ = 0;
  std::size_t linearisations_seen_ = 0;
  std::unordered_map<Var, std::set<Var>> reads_;
  std::set<Var> scaled_;
  std::set<Var> accumulated_;
};

}  // namespace ellcone::engine
