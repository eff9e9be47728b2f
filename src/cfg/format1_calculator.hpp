// The rounding model of release 0.1.0, which certificates of format 1 refer to. It charges a sum of n terms
// n - 1 roundings of every term, and knows nothing of signs or order. Only the checker uses it, and it must
// never change.
#pragma once

#include "cfg/calculator.hpp"

namespace ellcone::cfg {

class Format1Calculator final : public Calculator {
 public:
  Format1Calculator(Locals& locals, Budget& budget, syntax::Type format)
      : Calculator(locals, budget, format) {}

  LinearForm store(Value value, syntax::Type type, Var target, const LinearForm* old) override;

 private:
  Value add(std::vector<Value> terms) override;
};

}  // namespace ellcone::cfg
