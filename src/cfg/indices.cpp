// The evaluator's reads and writes of names and their elements. index_plan.hpp says how an index is treated.
#include <utility>

#include "cfg/evaluator.hpp"

namespace ellcone::cfg {

using syntax::element_count;
using syntax::Expr;

/// The index is in range afterwards. It is a constant unless `is_free` or the plan allows otherwise.
LinearForm Evaluator::index(const Expr& expr, std::size_t size, std::optional<syntax::CheckId> id,
                            bool is_free) {
  const bool was_in_index = std::exchange(is_in_index_, true);
  LinearForm value = scalar(expr, exact_).form;
  is_in_index_ = was_in_index;
  if (!value.is_constant()) {
    if (!id) throw NotConstant(expr, "an index");
    if (!is_free && !writer_.plan.is_at_run_time(expr)) throw NotConstant(expr, size);
    require_within(id, value, {Rational(0), Rational(size - 1)});
    return pinned(std::move(value));
  }
  const bool is_outside = !is_integer(value.constant) || value.constant < 0 || value.constant >= size;
  check(id, {{LinearForm::number(is_outside ? 0 : 1)}});
  if (is_outside && id) throw NoRuns{};
  if (is_outside) {
    throw OutOfRange(
        expr.position,
        "index " + to_text(round_decimal(value.constant, 20, Rounding::Nearest)) + " is out of range",
        "valid indices are 0 to " + std::to_string(size - 1));
  }
  return value;
}

/// An integer that this case's guards leave one value is that constant.
LinearForm Evaluator::pinned(LinearForm form) {
  if (form.is_constant() || writer_.plan.is_trivial()) return form;
  const Range range = writer_.intervals.of(form, trail_);
  return range.bounded() && range.low == range.high ? LinearForm::number(*range.low) : form;
}

bool Evaluator::may_split(std::size_t size, std::size_t longest) const {
  return size <= longest && writer_.live_paths * index_cases_ * size <= limits::live_paths;
}

/// Makes a case for each element, by bisection.
std::size_t Evaluator::split_index(const LinearForm& index, std::size_t size) {
  if (index.is_constant()) return index.constant.get_num().get_ui();
  index_cases_ *= size;
  std::size_t low = 0;
  for (std::size_t high = size - 1; low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (decide(Guard{index - LinearForm::number(middle)})) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

Var Evaluator::element_of(syntax::SymbolId array, const LinearForm& index) {
  const Layout::Storage& storage = writer_.layout[array];
  const std::size_t size = storage.end - storage.first;
  if (!index.is_constant() && !may_split(size, limits::split_array)) throw NeedsSummary(array);
  return storage.first + static_cast<Var>(split_index(index, size));
}

std::pair<Var, Var> Evaluator::locate(const syntax::Target& target) {
  const Layout::Storage& storage = writer_.layout[target.symbol];
  if (!target.index) return {storage.first, storage.end};
  const Var element =
      element_of(target.symbol, index(*target.index, storage.end - storage.first, target.check, false));
  return {element, element + 1};
}

void Evaluator::require_all(const std::vector<Guard>& guards) {
  for (const Guard& guard : guards) require(guard);
}

void Evaluator::assign(Summary& summary, const syntax::Target& target, const Expr* value) {
  const syntax::Symbol& symbol = writer_.program.symbols[target.symbol];
  const std::size_t size = element_count(symbol.dimensions);
  const auto values = [&] {
    return value != nullptr ? stored(*value, writer_.layout[target.symbol].first)
                            : std::vector{any_value(symbol, mode_.stmt->site)};
  };
  if (target.index) {
    const LinearForm place = index(*target.index, size, target.check, summary.is_complete());
    std::vector<Guard> facts;
    summary.write(place, values().front(), facts);
    require_all(facts);
  } else if (value == nullptr) {
    summary.forget();
  } else {
    std::vector<LinearForm> all;  // A scalar fills it in several rounds.
    while (all.size() < size) std::ranges::move(values(), std::back_inserter(all));
    summary.fill(all);
  }
}

Evaluator::Values Evaluator::read_variable(syntax::SymbolId id, const Expr* indexing,
                                           Calculator& calculator) {
  const syntax::Symbol& symbol = writer_.program.symbols[id];
  const Layout::Storage& storage = writer_.layout[id];
  const syntax::Type type = symbol.kind == syntax::Symbol::Kind::Variable ? symbol.type : syntax::Type::Real;
  const std::size_t size = element_count(symbol.dimensions);
  std::optional<Summary> summary;
  if (storage.is_summary) summary.emplace(writer_, path_, id);
  const auto value_at = [&](const LinearForm& place) {
    std::vector<Guard> facts;
    LinearForm form = summary ? summary->read(place, facts) : path_.value(element_of(id, place));
    require_all(facts);
    return calculator.operand(symbol.type == syntax::Type::Int ? pinned(std::move(form)) : std::move(form),
                              type);
  };
  Values values;
  if (indexing != nullptr) {
    values.push_back(
        value_at(index(indexing->operands[1], size, indexing->check, summary && summary->is_complete())));
    return values;
  }
  values.reserve(size);
  for (std::size_t place = 0; place < size; ++place) values.push_back(value_at(LinearForm::number(place)));
  return values;
}

/// A name with any indices after it reads only the elements that they select.
Evaluator::Values Evaluator::read(const Expr& expr, Calculator& calculator) {
  std::vector<const Expr*> indexings;
  const Expr* array = &expr;
  for (; array->kind == Expr::Kind::Index; array = array->operands.data())
    indexings.insert(indexings.begin(), array);
  const syntax::Symbol* table =
      array->kind == Expr::Kind::Name ? &writer_.program.symbols[array->symbol] : nullptr;
  if (table != nullptr && table->kind != syntax::Symbol::Kind::Constant)
    return read_variable(array->symbol, indexings.empty() ? nullptr : indexings.front(), calculator);

  Values whole = table != nullptr ? Values{} : evaluate(*array, calculator);
  // The selected elements start at one of `starts`, and `choice` says which.
  std::vector<std::size_t> starts{0};
  LinearForm choice;
  for (const Expr* indexing : indexings) {
    const std::size_t size = indexing->operands[0].dimensions.front();
    const std::size_t stride = element_count(indexing->dimensions);
    const LinearForm place = index(indexing->operands[1], size, indexing->check, false);
    if (place.is_constant() || table == nullptr || may_split(size, limits::split_table)) {
      const std::size_t offset = split_index(place, size) * stride;
      for (std::size_t& start : starts) start += offset;
      continue;
    }
    choice = Rational(size) * std::move(choice) + place;
    for (const std::size_t start : std::exchange(starts, {})) {
      for (std::size_t k = 0; k < size; ++k) starts.push_back(start + k * stride);
    }
  }
  Values values;
  values.reserve(element_count(expr.dimensions));
  for (std::size_t element = 0; element < element_count(expr.dimensions); ++element) {
    if (table == nullptr) {
      values.push_back(std::move(whole[starts.front() + element]));
      continue;
    }
    std::vector<Rational> entries;
    entries.reserve(starts.size());
    for (const std::size_t start : starts) entries.push_back(table->values[start + element]);
    values.push_back(
        calculator.operand(writer_.locals.lookup(std::move(entries), choice), syntax::Type::Real));
  }
  return values;
}

}  // namespace ellcone::cfg
