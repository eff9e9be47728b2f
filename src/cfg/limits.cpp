#include "cfg/limits.hpp"

#include <algorithm>

namespace ellcone::cfg {

void Budget::spend(std::size_t units) {
  spent += units;
  check(spent, ceiling, "units of work to expand it",
        "use fewer or smaller picks, vectors and unrolled loops");
}

void Budget::spend(const LinearForm& form) {
  const auto cost = [&](const Rational& value) {
    const std::size_t bits = bit_size(value);
    check_bits(bits);
    const std::size_t words = bits / 64;
    return 1 + words / 8 + words * words / 512;
  };
  std::size_t units = cost(form.constant);
  for (const Entry& term : form.terms) units += cost(term.value);
  spend(units);
}

void Budget::check_bits(std::size_t bits) const {
  check(bits, limits::number_bits, "bits in one number", "arithmetic on constants is exact, so numbers grow");
}

void Budget::check(std::size_t count, std::size_t limit, const char* what, const char* hint) const {
  if (count <= limit) return;
  throw InputError(position, "the program passes the limit of " + std::to_string(limit) + " " + what, hint);
}

void Budget::note(const std::string& message) {
  if (std::ranges::none_of(notes, [&](const Diagnostic& note) { return note.message == message; })) {
    notes.push_back({Severity::Note, position, message, {}});
  }
}

}  // namespace ellcone::cfg
