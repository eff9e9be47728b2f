#!/usr/bin/env python3
"""Plants faults in a scratch copy of the domain and the trusted code, and shows which tests catch each."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
UNIT_TESTS = ("cfg", "domain", "certify", "refinement", "check")


@dataclass(frozen=True)
class Edit:
    path: str  # below src/
    old: str
    new: str


SMALL_INPUTS = Edit("domain/cone.cpp", "shift.generators), root_digits);", "shift.generators), root_digits) / 2;")
TRUSTED_CONES = Edit("certify/norm.cpp", "return spread && bound &&", "if (spread) return true;\n  return spread && bound &&")

FAULTS: dict[str, list[Edit]] = {
    "image halves the inputs": [SMALL_INPUTS],
    "image keeps the drift unmapped": [Edit("domain/cone.cpp", "linear.apply(axis.drift)", "axis.drift")],
    "removing a counter forgets its slope": [
        Edit("domain/cone.cpp", "cone.radius += at_base * step.radius;", "")
    ],
    "inclusion ignores the axes": [
        Edit("domain/inclusion.cpp", "if (narrow.extrapolated) fits.push_back", "if (false) fits.push_back")
    ],
    "join halves the radius": [
        Edit("domain/join.cpp", "covering_radius(result, bases);", "covering_radius(result, bases) / 2;")
    ],
    "gains are a tenth short": [
        Edit("domain/linear_part.cpp", "pulled, gain)) return gain;", "pulled, gain)) return Rational(gain * 9 / 10);")
    ],
    "strict integer bounds lose one": [
        Edit("certify/transition_context.cpp", ": floor_of(bound.value);", ": Rational(ceil_of(bound.value) - 1);")
    ],
    "a transition is refuted by 0 <= 0": [Edit("certify/transition_context.cpp", "== 0 && zero->strict", "== 0")],
    "sine and cosine are at least -1/2": [
        Edit("certify/curves.cpp", "return {Rational(-1), Rational(1)};", "return {fraction(-1, 2), Rational(1)};")
    ],
    "a tangent has no poles": [Edit("certify/curves.cpp", "side_of_poles(*angle.high) <= 0;", "side_of_poles(*angle.high) == 0;")],
    "rounding errors are ignored": [Edit("certify/rounding.cpp", "sum += error.weights[i] * *size;", "")],
    "a sum is never rounded up": [Edit("certify/rounding.cpp", "*range.high, Rounding::Up", "*range.high, Rounding::Down")],
    "every sum is stored": [Edit("certify/rounding.cpp", "return error.is_stored ?", "return true ?")],
    "rounding never stretches an increment": [Edit("certify/rounding.cpp", "fraction(129, 64)", "fraction(65, 64)")],
    "a product's remainder has a wrong sign": [Edit("certify/enclosure.cpp", "point(-p * q)", "point(p * q)")],
    "the search halves each ellipsoid": [
        Edit("certify/slice.cpp", "cone.radius * std::sqrt(", "cone.radius / 2 * std::sqrt(")
    ],
    "supports are a tenth short": [
        Edit("certify/norm.cpp", "return dot(image, image);", "return dot(image, image) * 81 / 100;")
    ],
    "every matrix is semidefinite": [Edit("certify/definite.cpp", "  return holds;", "  return true;")],
    "a split loses its last cell": [Edit("refinement/split.cpp", "cell <= last; ++cell", "cell < last; ++cell")],
    "a split loses its thresholds": [
        Edit("refinement/forms.cpp", "thresholds[interval]}, false}", "thresholds[interval]}, true}")
    ],
    "a bypass forgets the first updates": [
        Edit("refinement/bypass.cpp", "second.updates.insert(first.updates.begin(), first.updates.end());", "")
    ],
    "a slice merges transitions whatever their guards": [
        Edit("refinement/slice.cpp", "guard.strict == other.strict && guard.form == other.form", "true")
    ],
    "a copy of a loop leads back to the first": [Edit("refinement/duplicate.cpp", "(inside[old.to] ? copy : 0)", "0")],
    "only the first copy of a loop has transitions": [
        Edit("refinement/duplicate.cpp", "(inside[old.from] ? last_class : 0)", "0")
    ],
    "a transition loses its last piece": [
        Edit("refinement/pieces.cpp", "piece <= cut.thresholds.size()", "piece < cut.thresholds.size()")
    ],
    "corners lose the factors below their range": [
        Edit("refinement/pieces.cpp", "add(guarded(old, {{{cut.form, -cut.thresholds.front()}, true}}));", "")
    ],
    "corners lose the factors above their range": [
        Edit("refinement/pieces.cpp", "add(guarded(old, {{-LinearForm{cut.form, -cut.thresholds.back()}, true}}));", "")
    ],
    "a corner forgets the factor's coefficient": [Edit("refinement/pieces.cpp", "Rational(share * value)", "value")],
    "a corner keeps what moves with its factor": [Edit("refinement/pieces.cpp", "add(factor, -share)", "add(factor, -rest.terms[factor])")],
    "the certifier's pieces need not cover": [Edit("certify/subdivision.cpp", "return open.empty();", "return true;")],
    "the checker's pieces need not cover": [Edit("check/subdivision.cpp", "require(waiting.empty(),", "require(true,")],
    "a product's slope forgets a factor": [Edit("certify/slopes.cpp", "(b.range + b.at_centre)", "(b.at_centre + b.at_centre)")],
    "the checker's quotient has a wrong slope": [Edit("check/slopes.cpp", "chain(a, opposite(q), b)", "chain(a, q, b)")],
    "products in doubles round to nearest": [Edit("certify/interval.cpp", "? product : next_up(product)", "? product : product")],
    "any sine and cosine make a circle": [
        Edit("certify/variable_gain.cpp", "locals[cosine].arguments == locals[sine].arguments", "true")
    ],
    "the checker's gain ignores other entries": [Edit("check/variable_gain.cpp", "if (i != j) others", "if (false) others")],
    "corners change a guard beside the updates": [Edit("refinement/pieces.cpp", "transition.updates.empty() && ", "")],
    "corners reach the updates of integers": [Edit("refinement/pieces.cpp", "if (!variables[var].integer) form", "form")],
    "a lift loses the runs that break a premise": [Edit("refinement/lift.cpp", "add({broken}, false);", "")],
    "a write does not widen a summary": [
        Edit("cfg/summary.cpp", "writer_.locals.running_max(part(Part::Greatest), value)", "value")
    ],
    "a basis is not updated with its variables": [
        Edit("refinement/basis.cpp", "std::ranges::any_of(move.variables, is_updated)", "is_updated(move.variables[0])")
    ],
    "a lift leaves a monomial stale": [
        Edit("refinement/lift.cpp", "std::ranges::none_of(monomial, is_updated)", "!is_updated(monomial.front())")
    ],
    "a lift multiplies guards with the wrong sign": [
        Edit("refinement/consequences.cpp", "guards.push_back({-*form});", "guards.push_back({*form});")
    ],
    "a floor is half a unit off at most": [
        Edit("certify/integer_enclosure.cpp", "most = 1 - cfg::step_of(term);", "most = fraction(1, 2);")
    ],
    "the checker lets a wrap fit that does not": [
        Edit("check/integer_enclosure.cpp", "shift.bounded() && shift.low == shift.high ? a + shift", "shift.bounded() ? a")
    ],
    "the checker lets an offset read its own local": [Edit("check/transition.cpp", "offset.terms[var] == 0", "true")],
    "an unwrapped variable stays kept": [Edit("refinement/unwrap.cpp", "kept[var] = false", "kept[var] = true")],
    "guards may read an unwrapped variable": [Edit("refinement/unwrap.cpp", "demand(is_unchanged(guard.form),", "demand(!guard.form.is_constant(),")],
    "residues round a guard the wrong way": [Edit("refinement/residues.cpp", "reduced(-*residue, modulus_)", "reduced(*residue, modulus_)")],
    "nothing leads to a boundary": [
        Edit("refinement/excerpt.cpp", "builder.add_transition({.from = cfg::entry, .to = boundary}, {});", "")
    ],
    "the certifier takes an inherited constraint as a case": [
        Edit("certify/lemmas.cpp", "if (is_link(constraint)) continue;", "")
    ],
    "the certifier lets a lemma inherit a lower bound": [Edit("certify/lemmas.cpp", "parent.bound <= constraint.bound", "true")],
    "the checker needs no cells for cases": [Edit("check/lemmas.cpp", "require(!cells.empty(),", "require(true,")],
    "the checker lets a lemma inherit from anywhere": [
        Edit("check/lemmas.cpp", "parent.location == refined_.places[heir.location].origin", "true")
    ],
    "the checker confirms half of an alias": [
        Edit("check/invariants.cpp", "require_not_positive(value - LinearForm::variable(var));", "")
    ],
    "the certifier takes any factor": [Edit("certify/quadratic.cpp", "!std::ranges::all_of(proof.factors, holds)", "false && holds({})")],
    "the certifier adds products of factors": [
        Edit("certify/quadratic.cpp", "add_product(-weight, proof.factors", "add_product(weight, proof.factors")
    ],
    "the checker takes a cone's slack with any weight": [Edit("check/norms.cpp", "slack.weight >= 0", "true")],
    "the checker forgets the radius of a cone's slack": [
        Edit("check/norms.cpp", "rest.add_product(cone.radius, cone.radius, -slack.weight);", "")
    ],
    "the checker's image of a cone forgets the offset": [Edit("check/closing.cpp", "centre.add_constant(update.constant);", "")],
    # A certifier that accepts too much does harm only once something wrong is proposed to it.
    "cones go unchecked, and image halves the inputs": [TRUSTED_CONES, SMALL_INPUTS],
}


@dataclass(frozen=True)
class Outcome:
    failures: int | None  # None if the soundness test crashed or hung
    refused: int
    failed_units: list[str]


def run(command: list[str | Path], timeout: float | None = None) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", "timed out")


def require(command: list[str | Path]) -> None:
    result = run(command)
    if result.returncode != 0:
        sys.exit(result.stdout[-4000:] + result.stderr[-4000:])


def measure(build: Path, programs: int) -> Outcome:
    targets = [f"test_{name}" for name in UNIT_TESTS]
    require(["cmake", "--build", build, "--parallel", str(os.cpu_count()), "--target", "soundness", *targets])
    output = run([build / "soundness", "0", str(programs), "--no-shrink"], timeout=60 + 5 * programs).stdout
    counts = re.search(r"final pass: (\d+)\nfailures: (\d+)", output)
    units = [name for name in targets if run([build / "tests" / name], timeout=600).returncode != 0]
    return Outcome(int(counts[2]), int(counts[1]), units) if counts else Outcome(None, 0, units)


def measure_with(edits: list[Edit], copy: Path, programs: int) -> Outcome:
    for edit in edits:
        file = copy / "src" / edit.path
        file.write_text(file.read_text().replace(edit.old, edit.new))
    outcome = measure(copy / "build", programs)
    for edit in edits:
        shutil.copyfile(ROOT / "src" / edit.path, copy / "src" / edit.path)
    return outcome


def catchers(outcome: Outcome, clean: Outcome) -> list[str]:
    found = []
    if outcome.failures is None:
        found.append("a crash or hang")
    elif outcome.failures > 0:
        found.append(f"soundness test ({outcome.failures} programs)")
    if outcome.refused > clean.refused:
        found.append(f"final pass ({outcome.refused - clean.refused} more claims refused)")
    return found + outcome.failed_units


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=200, help="random programs for each fault")
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="plant just the faults whose names hold one of these")
    parser.add_argument("--check", action="store_true", help="only check that each fault still fits the code")
    arguments = parser.parse_args()

    for name, edits in FAULTS.items():
        for edit in edits:
            if (ROOT / "src" / edit.path).read_text().count(edit.old) != 1:
                sys.exit(f"'{name}' needs src/{edit.path} to hold this exactly once: {edit.old}")
    if arguments.check:
        return 0

    missed = 0
    with tempfile.TemporaryDirectory(prefix="ellcone-faults-") as scratch:
        copy = Path(scratch) / "ellcone"
        shutil.copytree(ROOT, copy, ignore=lambda folder, names: [
            name for name in names if Path(folder) == ROOT and name.startswith(("build", ".git"))])
        require(["cmake", "-S", copy, "-B", copy / "build", "-G", "Ninja", "-DCMAKE_CXX_FLAGS_RELEASE=-O1 -w"])
        clean = measure(copy / "build", arguments.programs)
        if clean.failures != 0 or clean.failed_units:
            sys.exit(f"The tests fail with no fault planted: {clean}")
        print("| Fault | Caught by |\n|---|---|")
        for name, edits in FAULTS.items():
            if any(text in name for text in arguments.only):
                found = catchers(measure_with(edits, copy, arguments.programs), clean)
                missed += not found
                print(f"| {name} | {', '.join(found) or 'NOTHING'} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
