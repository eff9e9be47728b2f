#include "cfg/graphviz.hpp"

#include <array>

#include "cfg/format.hpp"
#include "cfg/integer_terms.hpp"

namespace ellcone::cfg {
namespace {

constexpr std::size_t most_items = 8;
constexpr std::size_t most_edges_between = 16;
constexpr int shown_digits = 8;

using Lines = std::vector<std::string>;

/// A quoted label of left-aligned lines.
std::string label(const Lines& lines) {
  std::string text = "\"";
  for (const std::string& line : lines) {
    for (const char c : line) {
      if (c == '"' || c == '\\') text += '\\';
      text += c == '&' ? std::string("&amp;") : std::string(1, c);
    }
    text += "\\l";
  }
  return text + "\"";
}

/// The texts of the first few items, and the number of the rest.
template <class Items, class Describe>
Lines first_few(const Items& items, const std::string& plural, const Describe& describe) {
  Lines lines;
  for (const auto& item : items) {
    if (lines.size() == most_items) {
      lines.push_back("... " + std::to_string(items.size() - most_items) + " more " + plural);
      break;
    }
    lines.push_back(describe(item));
  }
  return lines;
}

std::string join(const Lines& parts, const std::string& separator) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : separator) + part;
  return text;
}

Rational shorten(const Rational& value) {
  return bit_size(value) <= 64 ? value : round_decimal(value, shown_digits, Rounding::Nearest);
}

const char* function_name(Local::Kind kind) {
  switch (kind) {
    case Local::Kind::Product:
      return "product";
    case Local::Kind::Quotient:
      return "quotient";
    case Local::Kind::Modulo:
      return "modulo";
    case Local::Kind::Power:
      return "power";
    case Local::Kind::Sqrt:
      return "sqrt";
    case Local::Kind::Sin:
      return "sin";
    case Local::Kind::Cos:
      return "cos";
    case Local::Kind::Tan:
      return "tan";
    case Local::Kind::Atan:
      return "atan";
    case Local::Kind::Exp:
      return "exp";
    case Local::Kind::Log:
      return "log";
    case Local::Kind::Tanh:
      return "tanh";
    case Local::Kind::Max:
      return "max";
    case Local::Kind::Element:
      return "between";
    case Local::Kind::Lookup:
      return "lookup";
    case Local::Kind::Norm:
      return "norm";
    case Local::Kind::Error:
      return "error";
    case Local::Kind::Floor:
      return "floor";
    case Local::Kind::Trunc:
      return "trunc";
    case Local::Kind::Round:
      return "round";
    case Local::Kind::Wrap:
      return "wrap";
    case Local::Kind::PowerOfTwo:
      return "power of two";
    case Local::Kind::And:
      return "and";
    case Local::Kind::Xor:
      return "xor";
    case Local::Kind::Input:
      break;
  }
  return "input";
}

class TransitionPrinter {
 public:
  TransitionPrinter(const Graph& graph, const Transition& transition)
      : graph_(graph), transition_(transition) {}

  Lines lines() const {
    Var next = first_local;
    Lines result = first_few(transition_.locals, "locals",
                             [&](const Local& local) { return name(next++) + definition(local); });
    const Lines guards =
        first_few(transition_.guards, "guards", [&](const Guard& guard) { return condition(guard); });
    const Lines updates = first_few(transition_.updates, "updates", [&](const auto& update) {
      return name(update.first) + " := " + text(update.second);
    });
    result.insert(result.end(), guards.begin(), guards.end());
    result.insert(result.end(), updates.begin(), updates.end());
    return result;
  }

 private:
  std::string name(Var var) const {
    return is_local(var) ? "$" + std::to_string(var - first_local) : graph_.variables[var].name;
  }

  std::string text(const LinearForm& form) const {
    LinearForm shown = LinearForm::number(shorten(form.constant));
    for (const auto& [var, coefficient] : form.terms) {
      if (shown.terms.size() < most_items) shown.terms.add(var, shorten(coefficient));
    }
    const std::size_t hidden = form.terms.size() - shown.terms.size();
    return format_form(shown, [&](Var var) { return name(var); }) +
           (hidden == 0 ? "" : " + ... " + std::to_string(hidden) + " more terms");
  }

  std::string condition(const Guard& guard) const {
    const bool flips = !guard.form.is_constant() && guard.form.terms.front().value < 0;
    const LinearForm form = flips ? -guard.form : guard.form;
    return "[" + text({form.terms, 0}) + (flips ? " >" : " <") + (guard.strict ? " " : "= ") +
           to_text(shorten(-form.constant)) + "]";
  }

  std::string definition(const Local& local) const {
    if (local.kind == Local::Kind::Input) {
      return std::string(local.integer ? " integer" : "") + " in [" +
             (local.range.low ? to_text(shorten(*local.range.low)) : "-inf") + ", " +
             (local.range.high ? to_text(shorten(*local.range.high)) : "inf") + "]";
    }
    std::size_t i = 0;
    Lines arguments = first_few(local.arguments, "arguments", [&](const LinearForm& argument) {
      const Rational weight =
          local.weights.empty() || is_integer_term(local.kind) ? Rational(1) : local.weights[i++];
      return text(argument) + (weight == 1 ? "" : " weighted " + to_text(shorten(weight)));
    });
    if (local.kind == Local::Kind::Power) arguments.push_back(std::to_string(local.exponent));
    if (local.kind == Local::Kind::Wrap)
      arguments.push_back(to_text(local.range.low.value()) + " to " + to_text(local.range.high.value()));
    return std::string(" = ") + function_name(local.kind) + "(" + join(arguments, ", ") + ")";
  }

  const Graph& graph_;
  const Transition& transition_;
};

std::string node(const Graph& graph, const Location& location, const PlaceWords& place) {
  using Kind = Location::Kind;
  static constexpr std::array names = {"entry",         "loop",  "join",       "exit",
                                       "unrolled loop", "check", "check fails"};
  Lines lines{names.at(static_cast<std::size_t>(location.kind))};
  if (location.kind != Kind::Entry && location.kind != Kind::Exit) {
    lines[0] += ", " + (place ? place(location.position) : "line " + std::to_string(location.position.line));
  }
  if (location.kind == Kind::Head) {
    const Counter& counter = location.counters.back();
    lines.push_back(graph.variables[counter.var].name + " counts from " +
                    to_text(shorten(counter.base_level)));
  }
  return "label=" + label(lines) + (location.kind >= Kind::Sample ? ", style=dashed" : "") +
         (location.kind == Kind::Head ? ", style=bold" : "") +
         (location.kind == Kind::Failed ? ", color=red" : "");
}

}  // namespace

std::string to_graphviz(const Graph& graph, const PlaceWords& place) {
  std::map<std::pair<LocationId, LocationId>, std::vector<const Transition*>> edges;
  std::vector<bool> shown(graph.locations.size());
  shown[entry] = true;
  for (const Transition& transition : graph.transitions) {
    edges[{transition.from, transition.to}].push_back(&transition);
    shown[transition.to] = true;
  }
  std::string text =
      "digraph cfg {\n  node [shape=box, fontname=monospace];\n  edge [fontname=monospace, fontsize=10];\n";
  for (LocationId id = 0; id < graph.locations.size(); ++id) {
    if (shown[id])
      text += "  n" + std::to_string(id) + " [" + node(graph, graph.locations[id], place) + "];\n";
  }
  for (const auto& [ends, transitions] : edges) {
    const std::string arrow = "  n" + std::to_string(ends.first) + " -> n" + std::to_string(ends.second);
    const std::size_t count = transitions.size() <= most_edges_between ? transitions.size() : 2;
    for (std::size_t i = 0; i < count; ++i) {
      text += arrow + " [label=" + label(TransitionPrinter(graph, *transitions[i]).lines()) + "];\n";
    }
    if (count < transitions.size()) {
      text += arrow + " [label=" +
              label({"... " + std::to_string(transitions.size() - count) + " more transitions"}) +
              ", style=dotted];\n";
    }
  }
  return text + "}\n";
}

}  // namespace ellcone::cfg
