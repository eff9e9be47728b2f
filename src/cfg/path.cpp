#include "cfg/path.hpp"

#include <algorithm>

namespace ellcone::cfg {

const SharedForm* Path::find(Var var) const {
  if (const auto found = written.find(var); found != written.end()) return &found->second;
  const auto found = std::ranges::lower_bound(*constants, var, {}, &Constants::value_type::first);
  return found != constants->end() && found->first == var ? &found->second : nullptr;
}

LinearForm Path::value(Var var) const {
  const SharedForm* form = find(var);
  return form != nullptr ? **form : LinearForm::variable(var);
}

std::optional<Rational> Path::constant(Var var) const {
  const SharedForm* form = find(var);
  if (form == nullptr || !(*form)->is_constant()) return std::nullopt;
  return (*form)->constant;
}

void append(Paths& paths, Paths more) {
  paths.insert(paths.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

Constants common_constants(const Paths& paths, const std::vector<Var>& scope) {
  Constants result;
  for (const Var var : scope) {
    const SharedForm* first = paths.front().find(var);
    if (first == nullptr || !(*first)->is_constant() || bit_size((*first)->constant) > limits::form_bits)
      continue;
    const auto agrees = [&](const Path& path) {
      const SharedForm* form = path.find(var);
      return form != nullptr && (*form == *first || **form == **first);
    };
    if (std::all_of(paths.begin() + 1, paths.end(), agrees)) result.emplace_back(var, *first);
  }
  return result;
}

std::vector<std::vector<std::size_t>> group_by(const Paths& paths, const std::vector<Var>& variables) {
  std::map<std::vector<std::optional<Rational>>, std::size_t> numbers;
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::vector<std::optional<Rational>> key;
    key.reserve(variables.size());
    for (const Var var : variables) key.push_back(paths[i].constant(var));
    const auto [found, is_new] = numbers.try_emplace(std::move(key), groups.size());
    if (is_new) groups.emplace_back();
    groups[found->second].push_back(i);
  }
  return groups;
}

Paths take(Paths& paths, const std::vector<std::size_t>& members) {
  Paths result;
  result.reserve(members.size());
  for (const std::size_t member : members) result.push_back(std::move(paths[member]));
  return result;
}

std::optional<std::map<Var, Rational>> constant_difference(const Path& a, const Path& b) {
  std::map<Var, Rational> shifts;
  for (const auto& [one, other] : {std::pair{&a, &b}, std::pair{&b, &a}}) {
    for (const auto& [var, form] : one->written) {
      const SharedForm* other_form = other->find(var);
      if (other_form != nullptr && *other_form == form) continue;
      const LinearForm difference = b.value(var) - a.value(var);
      if (!difference.is_constant()) return std::nullopt;
      if (difference.constant != 0) shifts[var] = difference.constant;
    }
  }
  return shifts;
}

}  // namespace ellcone::cfg
