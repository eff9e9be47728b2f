// Seeded random programs in two languages: each is both a .imp program and the body of a C function.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ellcone::compiled {

/// One endless loop. Its only choices are `randint`s, which every iteration makes in the same order.
struct Twins {
  std::string imp;
  std::string
      c;  ///< Line for line. It shows the variables at each visit to the head, in order of declaration.
  bool calls_library = false;  ///< For a function that C need not round correctly.
};

/// The body has a statement on integers, one in floating point, and `more` of any kind.
Twins draw_twins(std::uint64_t seed, std::size_t more);

/// What the C texts need. It uses `next_input()`, `goes_on()` and `fail(line)`, which it leaves to be
/// defined.
std::string_view c_prelude();

}  // namespace ellcone::compiled
