// How large a program may be. Past any of these the front end throws an InputError that names it.
#pragma once

#include <cstddef>
#include <string_view>

#include "syntax/diagnostic.hpp"

namespace ellcone::syntax {

struct Limit {
  std::size_t most = 0;
  std::string_view name;
  std::string_view unit;

  [[noreturn]] void refuse(Position position) const;
  void enforce(std::size_t amount, Position position) const {
    if (amount > most) refuse(position);
  }
};

namespace limits {

constexpr Limit file_size{8'000'000, "file size", "bytes"};
constexpr Limit tokens{500'000, "program length", "tokens"};
constexpr Limit token_length{5'000, "the length of a name or number", "characters"};
/// Bounds the depth of the AST, so code that walks it may recurse.
constexpr Limit nesting{500, "nesting", "levels"};
constexpr Limit variables{100'000, "variables", "scalars"};
constexpr Limit elements{1'000'000, "the size of a value", "elements"};
constexpr Limit loop_scopes{4'000'000, "loops times variables in scope", "pairs"};
constexpr Limit exponent{2'000, "exponents", "as the power"};
constexpr Limit shift_count{2'000, "shift counts", "bits"};
constexpr Limit calls{10'000, "calls inlined", "calls"};
constexpr Limit inlined_tokens{500'000, "the length of inlined code", "tokens"};
constexpr Limit number_size{65'536, "the size of numbers", "bits"};
/// One operation on small numbers is a step; large numbers count for more.
constexpr Limit constant_work{4'000'000, "constant evaluation", "steps"};

}  // namespace limits

/// Holds some levels of nesting for as long as it lives.
class Nesting {
 public:
  Nesting(std::size_t& depth, std::size_t levels, Position position) : depth_(depth), levels_(levels) {
    limits::nesting.enforce(depth + levels, position);
    depth_ += levels_;
  }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { depth_ -= levels_; }

 private:
  std::size_t& depth_;
  std::size_t levels_;
};

}  // namespace ellcone::syntax
