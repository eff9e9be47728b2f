#include "check/reader.hpp"

#include <algorithm>
#include <limits>

#include "check/json_reader.hpp"
#include "proof/certificate_words.hpp"

namespace ellcone::check {
namespace {

using namespace proof;

/// Each get() reads one value, or for the parts of a flat list a few.
class Reader {
 public:
  explicit Reader(std::string_view text) : json_(text) {}

  Certificate certificate() {
    Certificate result;
    Claims& claims = result.claims;
    Proof& proof = result.proof;
    std::vector<std::shared_ptr<const Shape>> shapes;
    json_.object({{"format", [&] { result.format = format(); }},
                  field("real_as", claims.real_as),
                  field("loops", claims.loops),
                  field("exit", claims.exit),
                  field("checks", claims.checks),
                  field("ghosts", proof.ghosts),
                  field("shapes", shapes),
                  field("steps", proof.transitions),
                  {"cones", [&] { cones(proof, main_shapes_); }},
                  field("facts", proof.constraints),
                  since_format_2(optional_field("offsets", proof.offsets)),
                  since_format_2(optional_field("lemmas", proof.lemmas))});
    json_.expect_end();
    // The format may come last, so it is compared with what was read only now.
    if (result.format == 1 && !newer_part_.empty()) throw Malformed("format 1 has no " + newer_part_);
    if (result.format > 1 && has_double_bound_) throw Malformed("since format 2, a bound is an exact number");
    set_shapes(proof, main_shapes_, shapes);
    for (std::size_t id = 0; id < proof.lemmas.size(); ++id)
      set_shapes(proof.lemmas[id].proof, lemma_shapes_[id], shapes);
    return result;
  }

 private:
  Index format() {
    const Index version = json_.index();
    if (version >= 1 && version <= certificate_format) return version;
    json_.fail("this is format " + std::to_string(version) + ", and this checker reads formats 1 to " +
               std::to_string(certificate_format));
  }
  JsonReader::Field since_format_2(JsonReader::Field newer) {
    newer.read = [this, key = newer.key, read = std::move(newer.read)] {
      newer_part_ = quote(key);
      read();
    };
    return newer;
  }

  /// The shapes may come after the cones, so each cone's number for its shape is set aside.
  void cones(Proof& proof, std::vector<Index>& numbers) {
    json_.array([&] {
      ConeClaim& cone = proof.cones.emplace_back();
      json_.object({field("location", cone.location), field("variables", cone.variables),
                    field("centre", cone.centre), field("shape", numbers.emplace_back()),
                    field("radius", cone.radius), field("steps", cone.transitions)});
    });
  }
  static void set_shapes(Proof& proof, const std::vector<Index>& numbers,
                         const std::vector<std::shared_ptr<const Shape>>& shapes) {
    for (std::size_t id = 0; id < proof.cones.size(); ++id) {
      if (numbers[id] >= shapes.size())
        throw Malformed("cone " + std::to_string(id) + " names a shape that is not listed");
      proof.cones[id].shape = shapes[numbers[id]];
    }
  }

  template <class Value>
  JsonReader::Field field(std::string_view key, Value& value, bool optional = false) {
    return {key, [this, &value] { get(value); }, optional};
  }
  template <class Value>
  JsonReader::Field optional_field(std::string_view key, Value& value) {
    return field(key, value, true);
  }
  /// One of several keys, of which an object has exactly one.
  template <class Alternative, class Variant>
  JsonReader::Field choice(std::string_view key, Variant& variant, int& count) {
    const auto read = [this, &variant, &count] {
      ++count;
      get(variant.template emplace<Alternative>());
    };
    return {key, read, true};
  }
  template <class First, class... Rest>
  void sequence(First& first, Rest&... rest) {
    get(first);
    ((json_.expect(","), get(rest)), ...);
  }
  template <class... Values>
  void tuple(Values&... values) {
    json_.expect("[");
    sequence(values...);
    json_.expect("]");
  }
  template <class Enumeration, std::size_t count>
  void word(Enumeration& value, const std::array<std::string_view, count>& words) {
    const std::string text = json_.string();
    const auto found = std::ranges::find(words, text);
    if (found == words.end()) json_.fail("unknown word " + quote(text));
    value = static_cast<Enumeration>(found - words.begin());
  }

  void get(Index& value) { value = json_.index(); }
  void get(double& value) { value = json_.binary64(); }
  void get(Rational& value) { value = json_.rational(); }
  void get(std::string& value) { value = json_.string(); }
  void get(bool& value) {
    value = json_.skip("true");
    if (!value && !json_.skip("false")) json_.fail("expected true or false");
  }
  void get(Arithmetic& value) { word(value, arithmetic_words); }
  void get(Verdict& value) { word(value, verdict_words); }
  void get(Hypothesis::Kind& value) { word(value, hypothesis_words); }
  template <class Value>
  void get(std::optional<Value>& value) {
    if (!json_.skip("null")) get(value.emplace());
  }
  template <class Item>
  void get(std::vector<Item>& items) {
    json_.array([&] { get(items.emplace_back()); });
  }
  template <class Value>
  void get(std::map<Index, Value>& map) {
    json_.array([&] {
      const Index number = json_.index();
      if (!map.empty() && number <= map.rbegin()->first) json_.fail("the numbers in this list must increase");
      json_.expect(",");
      get(map[number]);
    });
  }

  void get(SparseVector& vector) {
    std::map<Index, Rational> entries;
    get(entries);
    for (const auto& [index, value] : entries) vector.add(index, value);
  }
  void get(LinearForm& form) { tuple(form.terms, form.constant); }
  void get(Range& range) { tuple(range.low, range.high); }
  template <class Number>
  void get(Multiplier<Number>& multiplier) {
    sequence(multiplier.hypothesis.kind, multiplier.hypothesis.index, multiplier.weight);
  }

  void bound_end(Limit& end) {
    json_.expect(",");
    if (json_.skip("null")) return;
    const bool is_exact = json_.is_string_next();
    if (is_exact) newer_part_ = "exact bounds";
    has_double_bound_ = has_double_bound_ || !is_exact;
    end = is_exact ? json_.rational() : Rational(json_.binary64());
  }
  void get(BoundClaim& bound) {
    json_.expect("[");
    get(bound.name);
    bound_end(bound.low);
    bound_end(bound.high);
    json_.expect("]");
  }
  void get(RelationClaim& relation) { tuple(relation.low, relation.value, relation.high); }
  void get(InvariantClaim& invariant) {
    json_.object({optional_field("aliases", invariant.aliases),
                  optional_field("relations", invariant.relations),
                  optional_field("cones", invariant.cones)});
  }
  void get(LemmaCone& cone) { tuple(cone.lemma, cone.cone); }
  void get(ModeClaim& mode) {
    json_.object({field("when", mode.condition), field("lemmas", mode.lemmas), field("bounds", mode.bounds),
                  optional_field("cones", mode.cones)});
  }
  void get(ViewClaim& view) {
    json_.object({field("reachable", view.reachable), field("bounds", view.bounds),
                  since_format_2(optional_field("invariants", view.invariants)),
                  since_format_2(optional_field("modes", view.modes))});
  }
  void get(Ghost& ghost) { json_.object({field("name", ghost.name), field("updates", ghost.updates)}); }
  void get(std::shared_ptr<const Shape>& shared) {
    Shape shape;
    json_.object({field("matrix", shape.matrix), field("axes", shape.axes)});
    shared = std::make_shared<const Shape>(std::move(shape));
  }

  void get(Band& band) {
    json_.object({field("along", band.along), field("length", band.length), field("value", band.value),
                  field("radius", band.radius), field("above", band.above), field("below", band.below)});
  }
  void get(ConeUse& use) { tuple(use.cone, use.gain); }
  void get(VariableGain& use) { tuple(use.cone, use.gain, use.rows); }
  void get(Factor& factor) { tuple(factor.form, factor.proof); }
  void get(FactorProduct& product) { tuple(product.first, product.second, product.weight); }
  void get(ConeSlack& slack) { tuple(slack.cone, slack.weight); }
  void get(QuadraticProof& proof) {
    json_.object(
        {field("slacks", proof.slacks), field("factors", proof.factors), field("products", proof.products)});
  }
  void get(NormProof& proof) {
    json_.object({optional_field("bands", proof.bands), optional_field("cones", proof.cones),
                  optional_field("closing", proof.closing),
                  since_format_2(optional_field("quadratic", proof.quadratic)),
                  since_format_2(optional_field("variable_gains", proof.variable_gains))});
  }
  void get(PolygonSide& side) { tuple(side.first, side.second, side.bound, side.proof); }

  void get(RangeProof& proof) { tuple(proof.low, proof.high); }
  void get(Enclosure& enclosure) {
    json_.object({field("slopes", enclosure.slopes), field("arguments", enclosure.arguments),
                  field("proofs", enclosure.proofs), field("remainder", enclosure.remainder),
                  field("value", enclosure.value), optional_field("computed", enclosure.computed),
                  optional_field("step", enclosure.step)});
  }
  void get(RangeLemma& lemma) { tuple(lemma.var, lemma.upper, lemma.bound, lemma.proof); }
  void get(NormBound& bound) {
    int proofs = 0;
    json_.object({field("local", bound.local), field("radius", bound.radius),
                  choice<NormProof>("by_norm", bound.proof, proofs),
                  choice<PolygonProof>("by_polygon", bound.proof, proofs)});
    if (proofs != 1) json_.fail("a norm bound has exactly one proof");
  }
  void get(TransitionProof& transition) {
    json_.object({optional_field("enclosures", transition.enclosures),
                  optional_field("ranges", transition.ranges), optional_field("norms", transition.norms),
                  optional_field("refutation", transition.refutation)});
  }

  void get(Subdivision::Root& root) { tuple(root.var, root.range, root.proof); }
  void get(Subdivision::Split& split) { sequence(split.axis, split.at); }
  void get(Subdivision::Piece& piece) {
    tuple(piece.splits, piece.centre, piece.multipliers, piece.is_empty);
  }
  void get(Subdivision& proof) { tuple(proof.roots, proof.axes, proof.pieces); }

  void get(Inherited& inherited) { get(inherited.constraint); }
  void get(ByCases& cases) { get(cases.lemma); }
  void get(ByInduction& induction) { get(induction.transitions); }
  void get(ByCone& by_cone) { tuple(by_cone.cone, by_cone.length); }
  /// The node and the child are still differences.
  void get(BySearch::Branch& branch) { sequence(branch.node, branch.transition, branch.child); }
  void get(BySearch& search) {
    std::map<Index, std::vector<Multiplier<double>>> multipliers;
    json_.object({field("variables", search.variables), field("branches", search.branches),
                  field("multipliers", multipliers)});
    std::uint64_t node = 0;
    for (BySearch::Branch& branch : search.branches) {
      node += branch.node;
      if (node + branch.child > std::numeric_limits<Index>::max()) json_.fail("a node's number is too large");
      branch.node = static_cast<Index>(node);
      if (branch.child != BySearch::no_child) branch.child += branch.node;
    }
    for (auto& [place, list] : multipliers) {
      if (place >= search.branches.size()) json_.fail("multipliers for a branch that is not listed");
      search.branches[place].multipliers = std::move(list);
    }
  }
  void get(Constraint& constraint) {
    int reasons = 0;
    std::map<TransitionId, Subdivision> subdivisions;
    json_.object({field("location", constraint.location), field("form", constraint.form),
                  field("bound", constraint.bound),
                  choice<ByInduction>("by_induction", constraint.reason, reasons),
                  since_format_2(optional_field("subdivisions", subdivisions)),
                  choice<ByCone>("by_cone", constraint.reason, reasons),
                  choice<BySearch>("by_search", constraint.reason, reasons),
                  since_format_2(choice<Inherited>("inherited", constraint.reason, reasons)),
                  since_format_2(choice<ByCases>("by_cases", constraint.reason, reasons))});
    if (reasons != 1) json_.fail("a constraint has exactly one reason");
    if (subdivisions.empty()) return;
    auto* induction = std::get_if<ByInduction>(&constraint.reason);
    if (induction == nullptr) json_.fail("only a constraint by induction has subdivisions");
    induction->subdivisions = std::move(subdivisions);
  }

  void get(refinement::Excerpt& excerpt) { get(excerpt.locations); }
  void get(refinement::Slice& slice) { get(slice.variables); }
  void get(refinement::SplitByCondition& split) { tuple(split.location, split.form, split.thresholds); }
  void get(refinement::SplitByEntry& split) { tuple(split.location, split.classes); }
  void get(refinement::Bypass& bypass) { get(bypass.location); }
  void get(refinement::Lift& lift) { tuple(lift.monomials, lift.premises); }
  void get(refinement::ChangeBasis& basis) { tuple(basis.variables, basis.lower); }
  void get(refinement::Duplicate& copies) { tuple(copies.locations, copies.classes); }
  void get(refinement::Cut& cut) { tuple(cut.transition, cut.form, cut.thresholds); }
  void get(refinement::SplitTransitions& split) { get(split.cuts); }
  void get(refinement::Corners& corners) { tuple(corners.cuts, corners.slopes); }
  void get(refinement::Unwrap& unwrap) { tuple(unwrap.variables, unwrap.modulus); }
  void get(refinement::SplitByResidue& split) { tuple(split.variables, split.modulus); }
  void get(refinement::Move& move) {
    int kinds = 0;
    json_.object({choice<refinement::Excerpt>("excerpt", move, kinds),
                  choice<refinement::Lift>("lift", move, kinds),
                  choice<refinement::ChangeBasis>("change_basis", move, kinds),
                  choice<refinement::Slice>("slice", move, kinds),
                  choice<refinement::SplitByCondition>("split_by_condition", move, kinds),
                  choice<refinement::SplitByEntry>("split_by_entry", move, kinds),
                  choice<refinement::Duplicate>("duplicate", move, kinds),
                  choice<refinement::SplitTransitions>("split_transitions", move, kinds),
                  choice<refinement::Corners>("corners", move, kinds),
                  choice<refinement::Unwrap>("unwrap", move, kinds),
                  choice<refinement::SplitByResidue>("split_by_residue", move, kinds),
                  choice<refinement::Bypass>("bypass", move, kinds)});
    if (kinds != 1) json_.fail("a move has exactly one key");
  }
  void get(Lemma& lemma) {
    std::vector<Index>& shapes = lemma_shapes_.emplace_back();
    json_.object({field("recipe", lemma.recipe),
                  field("ghosts", lemma.proof.ghosts),
                  optional_field("offsets", lemma.proof.offsets),
                  field("steps", lemma.proof.transitions),
                  {"cones", [&] { cones(lemma.proof, shapes); }},
                  field("facts", lemma.proof.constraints)});
  }

  JsonReader json_;
  std::vector<Index> main_shapes_;
  std::vector<std::vector<Index>> lemma_shapes_;
  std::string newer_part_;  ///< Something that was read, and that format 1 does not have.
  bool has_double_bound_ = false;
};

}  // namespace

Certificate read_certificate(std::string_view text) {
  return Reader(text).certificate();
}

}  // namespace ellcone::check
