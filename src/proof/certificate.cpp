#include "proof/certificate.hpp"

#include <charconv>
#include <cmath>
#include <concepts>
#include <utility>

#include "proof/certificate_words.hpp"

namespace ellcone::proof {
namespace {

/// Streams the text, since a tree of JSON values for millions of branches would take too much memory.
/// Each put() appends one value, or for the parts of a flat list a few.
class Writer {
 public:
  std::string certificate(const Proof& proof, const FileReport& report) && {
    std::vector<const Shape*> shapes;
    for (const ConeClaim& cone : proof.cones) {
      if (shape_numbers_.emplace(cone.shape.get(), shapes.size()).second) shapes.push_back(cone.shape.get());
    }
    object([&] {
      field("format", certificate_format);
      field("real_as", arithmetic_words.at(static_cast<std::size_t>(report.real_as)));
      lines("loops", report.loops);
      field("exit", report.exit);
      field("checks", report.checks);
      lines("ghosts", proof.ghosts);
      lines("shapes", shapes);
      lines("steps", proof.transitions);
      lines("cones", proof.cones);
      lines("facts", proof.constraints);
    });
    text_ += '\n';
    return std::move(text_);
  }

 private:
  void token(std::string_view text) {
    if (needs_comma_) text_ += ',';
    if (std::exchange(needs_line_, false)) text_ += '\n';
    text_ += text;
    needs_comma_ = true;
  }
  template <class Body>
  void bracket(std::string_view open, char close, const Body& body) {
    token(open);
    needs_comma_ = false;
    body();
    text_ += close;
    needs_comma_ = true;
  }
  template <class Body>
  void array(const Body& body) {
    bracket("[", ']', body);
  }
  template <class Body>
  void object(const Body& body) {
    bracket("{", '}', body);
  }
  template <class... Values>
  void tuple(const Values&... values) {
    array([&] { (put(values), ...); });
  }
  void key(std::string_view name) {
    put(name);
    text_ += ':';
    needs_comma_ = false;
  }
  template <class Value>
  void field(std::string_view name, const Value& value) {
    key(name);
    put(value);
  }
  template <class List>
  void field_unless_empty(std::string_view name, const List& list) {
    if (!list.empty()) field(name, list);
  }
  template <class Item>
  void lines(std::string_view name, const std::vector<Item>& items) {
    needs_line_ = true;
    key(name);
    array([&] {
      for (const Item& item : items) {
        needs_line_ = true;
        put(item);
      }
    });
  }

  void put(std::string_view text) {
    constexpr std::string_view hex = "0123456789abcdef";
    token("\"");
    for (const char c : text) {
      const auto code = static_cast<unsigned char>(c);
      if (code < 0x20 || c == '"' || c == '\\') {
        text_.append("\\u00").append({hex[code / 16], hex[code % 16]});
      } else {
        text_ += c;
      }
    }
    text_ += '"';
  }
  void put(const std::string& text) { put(std::string_view(text)); }
  void put(const Rational& value) { put(to_text(value)); }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void put(Number value) {
    if constexpr (std::same_as<Number, bool>) {
      token(value ? "true" : "false");
    } else if (!std::isfinite(static_cast<double>(value))) {
      token("null");
    } else {
      std::array<char, 32> digits{};
      token({digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr});
    }
  }
  template <class Value>
  void put(const std::optional<Value>& value) {
    value ? put(*value) : token("null");
  }
  template <class Item>
  void put(const std::vector<Item>& items) {
    array([&] {
      for (const Item& item : items) put(item);
    });
  }
  template <class Value>
  void put(const std::map<std::uint32_t, Value>& map) {
    array([&] {
      for (const auto& [number, value] : map) {
        put(number);
        put(value);
      }
    });
  }

  void put(const SparseVector& vector) {
    array([&] {
      for (const auto& [index, value] : vector) {
        put(index);
        put(value);
      }
    });
  }
  void put(const LinearForm& form) { tuple(form.terms, form.constant); }
  void put(const Range& range) { tuple(range.low, range.high); }
  template <class Number>
  void put(const Multiplier<Number>& multiplier) {
    put(hypothesis_words.at(static_cast<std::size_t>(multiplier.hypothesis.kind)));
    put(multiplier.hypothesis.index);
    put(multiplier.weight);
  }

  void put(const VariableBound& bound) { tuple(bound.name, bound.low, bound.high); }
  template <class View>
  requires std::same_as<View, LoopReport> || std::same_as<View, ExitReport>
  void put(const View& view) {
    object([&] {
      field("reachable", view.reachable);
      field("bounds", view.bounds);
    });
  }
  void put(const CheckReport& check) { put(verdict_words.at(static_cast<std::size_t>(check.verdict))); }

  void put(const Ghost& ghost) {
    object([&] {
      field("name", ghost.name);
      field("updates", ghost.updates);
    });
  }
  void put(const Shape* shape) {
    object([&] {
      field("matrix", shape->matrix);
      field("axes", shape->axes);
    });
  }

  void put(const Band& band) {
    object([&] {
      field("along", band.along);
      field("length", band.length);
      field("value", band.value);
      field("radius", band.radius);
      field("above", band.above);
      field("below", band.below);
    });
  }
  void put(const ConeUse& use) { tuple(use.cone, use.gain); }
  void put(const NormProof& proof) {
    object([&] {
      field_unless_empty("bands", proof.bands);
      field_unless_empty("cones", proof.cones);
      field_unless_empty("closing", proof.closing);
    });
  }
  void put(const PolygonSide& side) { tuple(side.first, side.second, side.bound, side.proof); }
  void put(const ConeClaim& cone) {
    object([&] {
      field("location", cone.location);
      field("variables", cone.variables);
      field("centre", cone.centre);
      field("shape", shape_numbers_.at(cone.shape.get()));
      field("radius", cone.radius);
      field("steps", cone.transitions);
    });
  }

  void put(const RangeProof& proof) { tuple(proof.low, proof.high); }
  void put(const Enclosure& enclosure) {
    object([&] {
      field("slopes", enclosure.slopes);
      field("arguments", enclosure.arguments);
      field("proofs", enclosure.proofs);
      field("remainder", enclosure.remainder);
      field("value", enclosure.value);
    });
  }
  void put(const RangeLemma& lemma) { tuple(lemma.var, lemma.upper, lemma.bound, lemma.proof); }
  void put(const NormBound& bound) {
    object([&] {
      field("local", bound.local);
      field("radius", bound.radius);
      key(std::holds_alternative<NormProof>(bound.proof) ? "by_norm" : "by_polygon");
      std::visit([this](const auto& proof) { this->put(proof); }, bound.proof);
    });
  }
  void put(const TransitionProof& transition) {
    object([&] {
      field_unless_empty("enclosures", transition.enclosures);
      field_unless_empty("ranges", transition.ranges);
      field_unless_empty("norms", transition.norms);
      if (transition.refutation) field("refutation", *transition.refutation);
    });
  }

  void reason(const ByInduction& induction) { field("by_induction", induction.transitions); }
  void reason(const ByCone& by_cone) {
    key("by_cone");
    tuple(by_cone.cone, by_cone.length);
  }
  void reason(const Inherited& inherited) { field("inherited", inherited.constraint); }
  void reason(const ByCases& cases) { field("by_cases", cases.lemma); }
  /// Nodes are written as differences, which keeps the numbers short and rules out cycles.
  void reason(const BySearch& search) {
    key("by_search");
    object([&] {
      field("variables", search.variables);
      key("branches");
      array([&] {
        std::int64_t node = 0;
        for (const BySearch::Branch& branch : search.branches) {
          put(branch.node - node);
          node = branch.node;
          put(branch.transition);
          put(branch.child == BySearch::no_child ? 0 : branch.child - node);
        }
      });
      key("multipliers");
      array([&] {
        for (std::size_t i = 0; i < search.branches.size(); ++i) {
          if (search.branches[i].multipliers.empty()) continue;
          put(i);
          put(search.branches[i].multipliers);
        }
      });
    });
  }
  void put(const Constraint& constraint) {
    object([&] {
      field("location", constraint.location);
      field("form", constraint.form);
      field("bound", constraint.bound);
      std::visit([this](const auto& why) { this->reason(why); }, constraint.reason);
    });
  }

  std::string text_;
  bool needs_comma_ = false;
  bool needs_line_ = false;
  std::map<const Shape*, std::size_t> shape_numbers_;
};

}  // namespace

std::string write_certificate(const Proof& proof, const FileReport& report) {
  return Writer().certificate(proof, report);
}

}  // namespace ellcone::proof
