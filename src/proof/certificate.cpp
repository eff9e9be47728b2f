#include "proof/certificate.hpp"

#include "json/writer.hpp"
#include "proof/certificate_words.hpp"

namespace ellcone::proof {
namespace {

/// Each put() appends one value, or for the parts of a flat list a few.
class Writer {
 public:
  std::string certificate(const Proof& proof, const Claims& claims) && {
    number_shapes(proof);
    json_.object([&] {
      field("format", certificate_format);
      field("real_as", arithmetic_words.at(static_cast<std::size_t>(claims.real_as)));
      lines("loops", claims.loops);
      field("exit", claims.exit);
      field("checks", claims.checks);
      lines("shapes", shapes_);
      parts(proof);
    });
    return json_.finish();
  }

 private:
  /// The main proof and its lemmas share one list of shapes.
  void number_shapes(const Proof& proof) {
    for (const ConeClaim& cone : proof.cones) {
      if (shape_numbers_.emplace(cone.shape.get(), shapes_.size()).second)
        shapes_.push_back(cone.shape.get());
    }
    for (const Lemma& lemma : proof.lemmas) number_shapes(lemma.proof);
  }
  void parts(const Proof& proof) {
    lines("ghosts", proof.ghosts);
    field_unless_empty("offsets", proof.offsets);
    lines("steps", proof.transitions);
    lines("cones", proof.cones);
    lines("facts", proof.constraints);
    if (!proof.lemmas.empty()) lines("lemmas", proof.lemmas);
  }

  template <class Body>
  void array(const Body& body) {
    json_.list(body, json::Writer::Layout::Compact);
  }
  template <class Body>
  void object(const Body& body) {
    json_.object(body, json::Writer::Layout::Compact);
  }
  template <class... Values>
  void tuple(const Values&... values) {
    array([&] { (put(values), ...); });
  }
  void key(std::string_view name) { json_.key(name); }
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
    json_.key(name).array(items, [this](const Item& item) { this->put(item); });
  }

  void put(std::string_view text) { json_.value(text); }
  void put(const std::string& text) { put(std::string_view(text)); }
  void put(const Rational& value) { put(to_text(value)); }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void put(Number value) { json_.value(value); }
  template <class Value>
  void put(const std::optional<Value>& value) {
    value ? put(*value) : json_.literal("null");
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

  void put(const BoundClaim& bound) { tuple(bound.name, bound.low, bound.high); }
  void put(const RelationClaim& relation) { tuple(relation.low, relation.value, relation.high); }
  void put(const InvariantClaim& invariant) {
    object([&] {
      field_unless_empty("aliases", invariant.aliases);
      field_unless_empty("relations", invariant.relations);
      field_unless_empty("cones", invariant.cones);
    });
  }
  void put(const LemmaCone& cone) { tuple(cone.lemma, cone.cone); }
  void put(const ModeClaim& mode) {
    object([&] {
      field("when", mode.condition);
      field("lemmas", mode.lemmas);
      field("bounds", mode.bounds);
      field_unless_empty("cones", mode.cones);
    });
  }
  void put(const ViewClaim& view) {
    object([&] {
      field("reachable", view.reachable);
      field("bounds", view.bounds);
      field_unless_empty("invariants", view.invariants);
      field_unless_empty("modes", view.modes);
    });
  }
  void put(Verdict verdict) { put(verdict_words.at(static_cast<std::size_t>(verdict))); }

  void move(const refinement::Excerpt& excerpt) { field("excerpt", excerpt.locations); }
  void move(const refinement::Slice& slice) { field("slice", slice.variables); }
  void move(const refinement::SplitByCondition& split) {
    key("split_by_condition");
    tuple(split.location, split.form, split.thresholds);
  }
  void move(const refinement::SplitByEntry& split) {
    key("split_by_entry");
    tuple(split.location, split.classes);
  }
  void move(const refinement::Bypass& bypass) { field("bypass", bypass.location); }
  void move(const refinement::Lift& lift) {
    key("lift");
    tuple(lift.monomials, lift.premises);
  }
  void move(const refinement::ChangeBasis& basis) {
    key("change_basis");
    tuple(basis.variables, basis.lower);
  }
  void move(const refinement::Duplicate& copies) {
    key("duplicate");
    tuple(copies.locations, copies.classes);
  }
  void move(const refinement::SplitTransitions& split) { field("split_transitions", split.cuts); }
  void move(const refinement::Corners& corners) {
    key("corners");
    tuple(corners.cuts, corners.slopes);
  }
  void move(const refinement::Unwrap& unwrap) {
    key("unwrap");
    tuple(unwrap.variables, unwrap.modulus);
  }
  void move(const refinement::SplitByResidue& split) {
    key("split_by_residue");
    tuple(split.variables, split.modulus);
  }
  void put(const refinement::Cut& cut) { tuple(cut.transition, cut.form, cut.thresholds); }
  void put(const refinement::Move& any) {
    object([&] { std::visit([this](const auto& each) { this->move(each); }, any); });
  }
  void put(const Lemma& lemma) {
    json_.object([&] {
      field("recipe", lemma.recipe);
      parts(lemma.proof);
    });
  }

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
  void put(const VariableGain& use) { tuple(use.cone, use.gain, use.rows); }
  void put(const Factor& factor) { tuple(factor.form, factor.proof); }
  void put(const FactorProduct& product) { tuple(product.first, product.second, product.weight); }
  void put(const ConeSlack& slack) { tuple(slack.cone, slack.weight); }
  void put(const QuadraticProof& proof) {
    object([&] {
      field("slacks", proof.slacks);
      field("factors", proof.factors);
      field("products", proof.products);
    });
  }
  void put(const NormProof& proof) {
    object([&] {
      if (proof.quadratic) field("quadratic", *proof.quadratic);
      field_unless_empty("variable_gains", proof.variable_gains);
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
      if (enclosure.computed != Range{}) field("computed", enclosure.computed);
      if (enclosure.step != Range{}) field("step", enclosure.step);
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

  void put(const Subdivision::Root& root) { tuple(root.var, root.range, root.proof); }
  void put(const Subdivision::Split& split) {
    put(split.axis);
    put(split.at);
  }
  void put(const Subdivision::Piece& piece) {
    tuple(piece.splits, piece.centre, piece.multipliers, piece.is_empty);
  }
  void put(const Subdivision& proof) { tuple(proof.roots, proof.axes, proof.pieces); }

  void reason(const ByInduction& induction) {
    field("by_induction", induction.transitions);
    field_unless_empty("subdivisions", induction.subdivisions);
  }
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

  json::Writer json_;
  std::vector<const Shape*> shapes_;
  std::map<const Shape*, std::size_t> shape_numbers_;
};

}  // namespace

std::string write_certificate(const Proof& proof, const Claims& claims) {
  return Writer().certificate(proof, claims);
}

}  // namespace ellcone::proof
