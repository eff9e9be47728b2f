// Which variables of the C explain a failed check. The translation often tests a temporary, so this is a
// backward slice, after Weiser, that stops at the first variables which the C can name at that point.
#pragma once

#include "c_report/source_map.hpp"
#include "run/reads.hpp"

namespace ellcone::c_report {

/// It refers to the map and the program.
class Explanations {
 public:
  Explanations(const SourceMap& map, const syntax::Program& program);

  /// Scalars and single elements in order of declaration, and then whole arrays.
  std::vector<run::Read> of(const syntax::Stmt& failing, syntax::CheckId check) const;

 private:
  void index(const syntax::Stmt& stmt);
  std::vector<const syntax::Stmt*> enclosing(const syntax::Stmt& stmt) const;
  /// Adds the variables that the reads come from. `around` encloses the failing statement.
  void follow(std::vector<run::Read> reads, const syntax::Stmt& failing,
              const std::vector<const syntax::Stmt*>& around, std::vector<run::Read>& found) const;

  const SourceMap& map_;
  const syntax::Program& program_;
  std::map<const syntax::Stmt*, const syntax::Stmt*> parents_;
  std::vector<std::vector<const syntax::Stmt*>> stores_;  ///< By symbol. The first declares it.
};

}  // namespace ellcone::c_report
