// Neither GMP nor a noexcept function can pass on a failed allocation, and their abort would look like any
// other crash. So the program says what is to happen instead.
#pragma once

namespace ellcone::cli {

/// From now on, a failed allocation by C++ or GMP calls `end`, which must not return. Null restores the
/// defaults.
void on_failed_allocation(void (*end)());

}  // namespace ellcone::cli
