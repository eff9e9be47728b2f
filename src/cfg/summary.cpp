#include "cfg/summary.hpp"

#include "cfg/intervals.hpp"

namespace ellcone::cfg {

Summary::Summary(Writer& writer, const Path& path, syntax::SymbolId symbol)
    : writer_(writer),
      symbol_(writer.program.symbols[symbol]),
      storage_(writer.layout[symbol]),
      size_(syntax::element_count(symbol_.dimensions)) {
  for (Var var = storage_.first; var < storage_.end; ++var) parts_.push_back(path.value(var));
}

bool Summary::covers(const LinearForm& index) const {
  const LinearForm& filled = part(Part::Filled);
  return is_complete() || (filled.is_constant() && index.is_constant() && index.constant < filled.constant);
}

LinearForm Summary::unknown() {
  return writer_.locals.input(symbol_.sized ? range_of(*symbol_.sized) : Range{},
                              symbol_.type == syntax::Type::Int);
}

LinearForm Summary::between_bounds(const LinearForm& typical) {
  return writer_.locals.element(part(Part::Least), part(Part::Greatest), typical,
                                symbol_.type == syntax::Type::Int);
}

/// Each write gives Part::Any a new local, unless all elements are then equal. So along one path, equal keys
/// stand for the same element with no write in between.
std::vector<std::pair<SparseVector, Rational>> Summary::key_of(const LinearForm& index) const {
  std::vector<std::pair<SparseVector, Rational>> key{{index.terms, index.constant}, {{}, storage_.first}};
  for (const LinearForm& form : parts_) key.emplace_back(form.terms, form.constant);
  return key;
}

LinearForm Summary::read(const LinearForm& index, std::vector<Guard>& facts) {
  if (!covers(index)) return unknown();
  const bool has_total = storage_.has_total && is_complete();
  const auto [known, is_new] = writer_.elements_read.try_emplace(key_of(index));
  // Simulations take the mean, which meets the guards below.
  if (is_new)
    known->second = between_bounds(has_total ? Rational(1 / size_) * part(Part::Total) : part(Part::Any));
  if (has_total) {
    const LinearForm others = part(Part::Total) - known->second;
    facts.push_back({Rational(size_ - 1) * part(Part::Least) - others});
    facts.push_back({others - Rational(size_ - 1) * part(Part::Greatest)});
  }
  return known->second;
}

void Summary::widen(const LinearForm& value) {
  part(Part::Least) = -writer_.locals.running_max(-part(Part::Least), -value);
  part(Part::Greatest) = writer_.locals.running_max(part(Part::Greatest), value);
}

void Summary::write(const LinearForm& index, const LinearForm& value, std::vector<Guard>& facts) {
  if (covers(index)) {
    if (storage_.has_total) part(Part::Total) = part(Part::Total) + value - read(index, facts);
    widen(value);
  } else if (index.is_constant() && index == part(Part::Filled)) {
    if (index.constant == 0) part(Part::Least) = part(Part::Greatest) = value;
    if (storage_.has_total) part(Part::Total) = part(Part::Total) + value;
    part(Part::Filled).constant += 1;
    widen(value);
  } else if (!index.is_constant() || !part(Part::Filled).is_constant()) {
    return forget();  // It may have hit the part that was filled.
  }
  part(Part::Any) = is_complete() ? between_bounds(value) : unknown();
  if (covers(index)) writer_.elements_read[key_of(index)] = value;
}

/// The extremes of many inputs are a long chain of locals, which tells no more than the inputs' own ranges.
std::optional<Range> Summary::range_of_many(const std::vector<LinearForm>& values) const {
  if (values.size() <= limits::local_depth || values.front() == values.back()) return std::nullopt;
  Range all = writer_.locals.range(values.front());
  for (const LinearForm& value : values) all = hull(all, writer_.locals.range(value));
  if (!all.bounded()) return std::nullopt;
  if (symbol_.type == syntax::Type::Int) all = {ceil_of(*all.low), floor_of(*all.high)};
  if (symbol_.sized && !range_of(*symbol_.sized).contains(all)) return std::nullopt;
  return all;
}

void Summary::fill(const std::vector<LinearForm>& values) {
  const std::optional<Range> range = range_of_many(values);
  part(Part::Least) = range ? LinearForm::number(range->low.value()) : values.front();
  part(Part::Greatest) = range ? LinearForm::number(range->high.value()) : values.front();
  part(Part::Total) = {};
  for (const LinearForm& value : values) {
    writer_.budget.spend(value);
    if (storage_.has_total) part(Part::Total).add_scaled(value, 1);
    if (!range) widen(value);
  }
  part(Part::Filled) = LinearForm::number(size_);
  part(Part::Any) = between_bounds(values.front());
}

void Summary::forget() {
  std::ranges::fill(parts_, LinearForm{});
  part(Part::Any) = unknown();
}

std::vector<std::pair<Var, LinearForm>> Summary::writes() && {
  std::vector<std::pair<Var, LinearForm>> all;
  for (Var var = storage_.first; var < storage_.end; ++var)
    all.emplace_back(var, std::move(parts_[var - storage_.first]));
  return all;
}

}  // namespace ellcone::cfg
