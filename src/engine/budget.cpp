#include "engine/budget.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {

bool Budget::out_of_work() const {
  return spent_ > tuning::total_work * std::max(effort_, 1.0);
}

}  // namespace ellcone::engine
