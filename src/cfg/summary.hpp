// A long array that is indexed at run time, such as a ring buffer, as a few variables in place of its
// elements (array summarisation: Blanchet and others, 2002). They are its least and greatest element so far,
// and the sum of its elements. A read gives any value between the two bounds, and a write widens them. That
// keeps every run, but forgets which element is where.
#pragma once

#include "cfg/writer.hpp"

namespace ellcone::cfg {

/// The state of one summarised array along a path, while a statement reads and writes it.
class Summary {
 public:
  Summary(Writer& writer, const Path& path, syntax::SymbolId symbol);

  /// Whether every element is known to have been written. Until then only constant indices tell anything.
  bool is_complete() const { return part(Part::Filled) == LinearForm::number(size_); }

  /// The index is in range. `facts` gains guards that every run meets.
  LinearForm read(const LinearForm& index, std::vector<Guard>& facts);
  void write(const LinearForm& index, const LinearForm& value, std::vector<Guard>& facts);
  void fill(const std::vector<LinearForm>& values);
  /// Every element has any value.
  void forget();

  /// The variables with their new values.
  std::vector<std::pair<Var, LinearForm>> writes() &&;

 private:
  using Part = Layout::SummaryPart;
  LinearForm& part(Part which) { return parts_.at(static_cast<std::size_t>(which)); }
  const LinearForm& part(Part which) const { return parts_.at(static_cast<std::size_t>(which)); }
  bool covers(const LinearForm& index) const;
  std::optional<Range> range_of_many(const std::vector<LinearForm>& values) const;
  void widen(const LinearForm& value);
  LinearForm between_bounds(const LinearForm& typical);
  LinearForm unknown();
  std::vector<std::pair<SparseVector, Rational>> key_of(const LinearForm& index) const;

  Writer& writer_;
  const syntax::Symbol& symbol_;
  const Layout::Storage& storage_;
  Rational size_;
  std::vector<LinearForm> parts_;
};

}  // namespace ellcone::cfg
