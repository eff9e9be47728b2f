// A run's choices by their place in the C, and back. One call in the C may be many choices of the
// translation, as loops are unrolled and functions inlined. The C's view is the values in order of time.
#pragma once

#include "c_report/source_map.hpp"
#include "ellcone/report.hpp"
#include "run/choice_log.hpp"
#include "run/choices.hpp"

namespace ellcone::c_report {

/// Whether the run of the translation chooses something that the translation cannot know.
bool guesses(const SourceMap& map, const std::vector<SiteChoices>& choices);

/// The choices from number `first` up to `end`, in source order. An infinity or a NaN is "inf", "-inf" or
/// "nan". If `folded`, what recurs is written once.
std::vector<SiteChoices> choices_in_c(const SourceMap& map, const syntax::Program& program,
                                      const run::ChoiceLog& log, std::size_t first, std::size_t end,
                                      bool folded);

/// A stored counterexample does not fit the program. The position is in the C.
struct Misfit : std::runtime_error {
  explicit Misfit(Diagnostic what) : std::runtime_error(what.message), diagnostic(std::move(what)) {}
  Diagnostic diagnostic;
};

/// Gives the translation the values that choices_in_c() wrote, and then the allowed value nearest to zero.
class ChoicesFromC : public run::Choices {
 public:
  /// Throws a Misfit for a value that is no number or a place that has no input.
  ChoicesFromC(const SourceMap& map, const syntax::Program& program, const std::vector<SiteChoices>& choices);
  Rational choose(const run::Request& request) override;

 private:
  struct Value {
    Rational number;
    int float_class = 0;  ///< As InputOrigin::Kind::Class numbers them.
  };
  struct Stretch {
    std::vector<Value> values;
    std::size_t times = 1;
  };
  struct Stream {
    std::vector<Stretch> stretches;
    std::size_t current = 0;
    std::size_t used = 0;  ///< Values taken from the current stretch.
  };
  static Stretch parsed(const std::vector<std::string>& texts, std::size_t times, const SiteChoices& site);

  std::vector<Stream> streams_;
  std::map<syntax::SiteId, std::size_t> stream_of_;
  std::vector<bool> is_class_;  ///< By site.
  int pending_class_ = 0;
};

}  // namespace ellcone::c_report
