// What a recipe may cost. Recipes come from certificates, so all work is counted and has a limit.
#pragma once

#include "refinement/refined_graph.hpp"

namespace ellcone::refinement {

namespace limits {
constexpr std::size_t work = 20'000'000;  ///< For a whole recipe.
constexpr std::size_t locations = 100'000;
constexpr std::size_t transitions = 200'000;
constexpr std::size_t number_bits = 131'072;
constexpr std::size_t modulus_bits = 256;
constexpr std::size_t monomials = 256;
constexpr std::size_t coordinates = 256;
constexpr std::size_t degree = 12;
constexpr std::size_t product_terms = 1024;  ///< Before like terms are gathered.
constexpr std::size_t guard_products = 40;   ///< For one transition. Later ones are left out.
}  // namespace limits

inline void demand(bool holds, const char* otherwise) {
  if (!holds) throw BadMove(otherwise);
}

/// Counts operations on short rationals. Each overload pays for one pass over its argument.
class Meter {
 public:
  explicit Meter(std::size_t spent) : spent_(spent) {}
  std::size_t spent() const { return spent_; }

  void spend(std::size_t units) {
    spent_ += units;
    demand(spent_ <= limits::work, "the recipe takes more work than the limit allows");
  }
  void pay_for(const Rational& value) {
    const std::size_t bits = bit_size(value);
    demand(bits <= limits::number_bits, "a number is longer than the limit allows");
    spend(1 + (bits / 512) * (bits / 512));
  }
  void pay_for(const LinearForm& form) {
    pay_for(form.constant);
    for (const Entry& term : form.terms) pay_for(term.value);
  }
  void pay_for(const std::vector<cfg::Guard>& guards) {
    for (const cfg::Guard& guard : guards) pay_for(guard.form);
  }
  void pay_for(const cfg::Transition& transition) {
    spend(4 + 4 * transition.locals.size());
    for (const cfg::Local& local : transition.locals) {
      for (const LinearForm& argument : local.arguments) pay_for(argument);
    }
    pay_for(transition.guards);
    for (const auto& [var, form] : transition.updates) pay_for(form);
  }

 private:
  std::size_t spent_;
};

}  // namespace ellcone::refinement
