// `ellcone run` and `ellcone cfg` on a translation, in the names and lines of the C.
#pragma once

#include <iosfwd>

#include "c_report/source_map.hpp"
#include "cfg/graph.hpp"
#include "ellcone/report.hpp"
#include "run/interpreter.hpp"

namespace ellcone::c_report {

/// Executes the translation for at most `steps` visits to loop heads, and writes CSV as run/trace.hpp does.
run::Outcome trace_in_c(const SourceMap& map, const syntax::Program& program, run::Choices& choices,
                        std::size_t steps, std::ostream& csv);

/// The kind, place and text of the C's check that this one is part of, or else of its statement.
CheckReport check_in_c(const SourceMap& map, const syntax::Check& check);

/// A variable of the translator's own, say `t`, is shown as `temporary@t`.
std::string graphviz_in_c(const SourceMap& map, cfg::Graph graph);

}  // namespace ellcone::c_report
