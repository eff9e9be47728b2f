// What the translator knows at one point of the program: which variables hold constants, and which objects
// each pointer may point into. Every store is also written out, so forgetting any of this is harmless to
// numbers, and the variables of the translation always hold what is known of them.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "c_lowering/estimates.hpp"

namespace ellcone::c {

/// Numbers the parts of objects that a pointer can point at. See memory.hpp.
using PartId = std::size_t;
using Targets = std::set<PartId>;
constexpr PartId null_part = 0;
constexpr PartId device_part = 1;  ///< Whatever lies at an address that was written as a number.
constexpr PartId dead_part = 2;    ///< Any object whose lifetime has ended.

/// What is known of the elements of one variable.
struct Contents {
  using Cell = std::optional<Rational>;

  Cell rest = Rational(0);
  std::map<std::size_t, Cell> cells;          ///< Those that differ from the rest.
  Targets targets{null_part};                 ///< Only for the variable that says where pointers point.
  std::map<std::size_t, Estimate> estimates;  ///< Of those that are nearly constant.

  const Cell& at(std::size_t index) const;
  void set(std::size_t index, Cell cell);
  /// Keeps what is true of both.
  void join(const Contents& other);
  bool operator==(const Contents&) const = default;
};

/// A variable or a vector of the translation.
struct Slot {
  std::string stem;  ///< What to name it after.
  Scalar type;
  std::size_t size = 1;
  std::optional<NameOrigin> name;
  std::vector<SlotId> rows;  ///< Slots that may come to hold its rows. What is known stays with the whole.
  bool is_walked = false;    ///< Of a row: some index into it is not constant.
  bool is_table = false;     ///< A `const`, which holds the initial contents.
  /// The block whose end is the end of its life, and the loops round that block. Scope 0 is the program.
  std::size_t scope = 0;
  std::size_t loop_depth = 0;
  std::shared_ptr<const Contents> initial = std::make_shared<Contents>();
};

/// A slot that is not listed has its initial contents. Copies share them until one writes.
using State = std::map<SlotId, std::shared_ptr<Contents>>;

const Contents& contents_of(const State& state, const std::vector<Slot>& slots, SlotId slot);
Contents& contents_to_change(State& state, const std::vector<Slot>& slots, SlotId slot);
/// Keeps in `state` what is true of both, and returns the slots of which less is now known.
std::vector<SlotId> join(State& state, const State& other, const std::vector<Slot>& slots);

}  // namespace ellcone::c
