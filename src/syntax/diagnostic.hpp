// How the front end refuses a program.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "ellcone/basics.hpp"

namespace ellcone {

/// Bad input, a passed limit included: exit code 2.
class InputError : public std::runtime_error {
 public:
  InputError(Position position, const std::string& message, std::string hint = {})
      : std::runtime_error(message), diagnostic_{Severity::Error, position, message, std::move(hint)} {}
  const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
};

}  // namespace ellcone
