#include "cfg/format.hpp"

namespace ellcone::cfg {

std::string format_form(const LinearForm& form, const std::function<std::string(Var)>& name) {
  std::string text;
  const auto add_sign = [&](const Rational& value) {
    if (!text.empty()) {
      text += value < 0 ? " - " : " + ";
    } else if (value < 0) {
      text += "-";
    }
  };
  for (const auto& [var, coefficient] : form.terms) {
    add_sign(coefficient);
    if (abs(coefficient) != 1) text += to_text(abs(coefficient)) + "*";
    text += name(var);
  }
  if (form.constant != 0 || text.empty()) {
    add_sign(form.constant);
    text += to_text(abs(form.constant));
  }
  return text;
}

}  // namespace ellcone::cfg
