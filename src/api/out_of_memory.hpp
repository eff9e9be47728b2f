// One message for a failed allocation, whether the analysis catches it or it ends a worker process.
#pragma once

#include "ellcone/report.hpp"

namespace ellcone {

inline Diagnostic out_of_memory() {
  return {.message = "the analysis ran out of memory", .hint = "allow it more memory, or lower --effort"};
}

}  // namespace ellcone
