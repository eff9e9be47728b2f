// Forms as text.
#pragma once

#include <functional>
#include <string>

#include "numeric/linear_form.hpp"

namespace ellcone::cfg {

/// Exact, as in "1.5*x - y + 2".
std::string format_form(const LinearForm& form, const std::function<std::string(Var)>& name);

}  // namespace ellcone::cfg
