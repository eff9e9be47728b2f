// C's objects and pointers, as variables of .imp.
//
// An object is a tree of *parts*: itself, and each member of each struct in it. The arrays round a part only
// multiply its copies, so `bank[3].z[2]` has the parts `bank`, with 3 copies, and `bank[].z[]`, with 6. Each
// scalar part is one vector. A pointer is three integers: a part, the first copy of one *row* of it, which is
// the array that the pointer may move in, and an offset in that row. Most of the time all three are
// constants.
#pragma once

#include <variant>

#include "c_lowering/emitter.hpp"

namespace ellcone::c {

struct Pointer {
  Targets targets{null_part};  ///< The values that `part` may have.
  Number part = constant(null_part);
  Number row = constant(0);
  Number offset = constant(0);

  /// Which of the part's copies it points at.
  Number copy() const { return row + offset; }
};

/// An object that an expression designates. Nothing has been checked until it is accessed.
struct Place {
  Pointer at;
  const Type* type = nullptr;
  Origin origin;
  Test within = Test::always(true);  ///< That its subscripts are inside their own arrays.
  bool is_bounded = true;            ///< If so, `within` implies that it is inside its row.
  Range offsets;                     ///< What `within` leaves of the offset.
};

/// A struct or a union is the place that holds it, which has been accessed.
using Value = std::variant<std::monostate, Number, Pointer, Place>;

/// The type without the arrays round it, and how many of those an object of the type holds.
std::pair<const Type*, std::size_t> flattened(const Type& type);

class Memory {
 public:
  /// An access whose place is not constant, and the length of its row.
  using Walks = std::map<std::tuple<std::size_t, int, int, int, int>, std::size_t>;
  Walks walks;
  void note_walk(const Origin& origin, std::size_t length);

  explicit Memory(Emitter& emit) : emit_(emit) {}

  // objects.cpp
  /// A new object of the current scope, which is all zeros. Unless `is_set`, reading it is an error until it
  /// is written. With no `name` it is the translator's own.
  Place create(const Type& type, const Origin& origin, bool is_set, const std::string& stem,
               const Variable* name = nullptr);
  Pointer pointer_to(const Function& function);
  /// Null unless the part is a function.
  const Function* function_at(PartId part) const { return parts_[part].function; }
  /// Says whether the run is outside the block of an object whose scope does not show that.
  void set_out_of_block(PartId part, bool is_outside);
  /// Replaces the targets whose lifetime has ended, so that a loop's pointers have finitely many.
  void forget_dead(State& state) const;

  // pointers.cpp
  /// What the pointer points at. Refuses an object of another type.
  Place dereference(const Pointer& pointer, const Type& type, const Origin& origin) const;
  /// Checks that the place exists.
  Place access(Place place);
  Place member(const Place& place, std::size_t field, const Origin& origin);
  /// Moves the pointer by a number of objects of the type.
  Pointer advance(const Pointer& pointer, const Number& count, const Type& type, const Origin& origin) const;
  /// The number of objects of the type from `b` to `a`, after a check that both are in one array.
  Number distance(const Pointer& a, const Pointer& b, const Type& type, const Origin& origin);
  Test are_equal(const Pointer& a, const Pointer& b, const Origin& origin);
  /// Writes a case for each target.
  void for_each_target(const Pointer& pointer, const std::function<void(PartId)>& action);
  /// The value, in a form that no later store changes.
  Value hold(const Value& value);

  // loads.cpp. These take places that have been accessed.
  Value load(const Place& place);
  /// A number must have the type of the object, or of the bit-field.
  void store(const Place& place, const Value& value);
  /// Sets each byte of `count` objects of the place's type.
  void fill(const Place& first, std::size_t count, unsigned char byte);
  /// Copies as `memmove` does.
  void copy(const Place& to, const Place& from, std::size_t count);
  /// The `bytes` at a pointer of any type, as the first of some whole objects, and their number.
  std::pair<Place, std::size_t> block(const Pointer& pointer, const Rational& bytes, const Origin& origin);

 private:
  struct Part {
    const Type* type = nullptr;  ///< Never an array.
    std::size_t row = 1;         ///< The copies in one row.
    std::size_t copies = 1;
    std::size_t scope = 0;
    std::string stem;
    bool is_member = false;
    bool is_out_of_block = false;
    bool is_literal = false;  ///< A compiler may merge it with another.
    bool is_volatile = false;
    /// In one type of struct, each member is the same distance from its struct's own number.
    std::vector<PartId> members;
    std::optional<std::size_t> chosen;  ///< The one member of a union that the program uses.
    /// A number has one slot, and a pointer one for each of its three integers.
    std::vector<SlotId> slots;
    std::optional<SlotId> is_set;    ///< Absent if it always is.
    std::optional<SlotId> category;  ///< Made by the first store that need not be finite.
    const Function* function = nullptr;
  };

  // objects.cpp
  /// What a part takes over from the object or the struct that it is in.
  struct Traits {
    bool is_named = false;
    bool is_set = false;
    bool is_volatile = false;
  };
  PartId add_part(const Type& type, std::size_t outer, NameOrigin name, Traits traits, const Origin& origin);
  bool is_dead(PartId part) const;
  void choose_member(PartId part, std::size_t field, const Origin& origin);
  /// The scalar parts of the part, in one order for all parts of its type.
  std::vector<PartId> leaves(PartId part) const;

  // pointers.cpp
  /// Checks that the pointer is not null, and that `count` copies from it on are inside its row.
  Pointer checked(Pointer pointer, std::size_t count, Test within, bool is_bounded, const Origin& origin);

  // loads.cpp
  Value read(PartId leaf, const Number& index);
  void write(PartId leaf, const Number& index, const Value& value, const Number& is_set);
  Number was_set(PartId leaf, const Number& index);
  void copy_parts(PartId to, const Number& at, PartId from, const Number& start, std::size_t count,
                  const Origin& origin);

  Emitter& emit_;
  std::vector<Part> parts_{dead_part + 1};
  std::map<const Function*, PartId> functions_;
};

}  // namespace ellcone::c
