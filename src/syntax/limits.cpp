#include "syntax/limits.hpp"

#include <string>

namespace ellcone::syntax {

void Limit::refuse(Position position) const {
  throw InputError(position, "past the limit on " + std::string(name) + ": at most " + std::to_string(most) +
                                 " " + std::string(unit));
}

}  // namespace ellcone::syntax
