"""Certificates of format 1 and a baseline, all made by release 0.1.0, keep opening and keep their meaning.

The argument is the folder of the built programs. stored/confirmed.txt is what that release's checker printed.
"""
import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

STORED = Path(__file__).resolve().parent / "stored"
BUILD = Path(sys.argv.pop(1)).resolve()
PROGRAMS = sorted(path.name for path in STORED.glob("*.imp"))


def run(program: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BUILD / program, *arguments], cwd=STORED, capture_output=True, text=True, check=False)


def meaning(line: str) -> tuple[str | float, ...]:
    """Leaves out what has been reworded since: the digits that spell a double, and the text of a check."""
    if bound := re.fullmatch(r"(.*) in \[(\S+), (\S+)\]", line):
        return bound[1], float(bound[2]), float(bound[3])
    if check := re.fullmatch(r"(the check on line \d+), .*: ([a-z ]+)", line):
        return check[1], check[2]
    return (line,)


class Stored(unittest.TestCase):
    def test_each_certificate_confirms_the_same_claims(self) -> None:
        parts = re.split(r"^== (\S+)\n", (STORED / "confirmed.txt").read_text(), flags=re.M)
        self.assertEqual(sorted(parts[1::2]), PROGRAMS)
        for name, confirmed in zip(parts[1::2], parts[2::2]):
            with self.subTest(name):
                result = run("ellcone-check", name, Path(name).with_suffix(".json"))
                self.assertEqual(result.returncode, 0, result.stderr)
                self.assertEqual(list(map(meaning, result.stdout.splitlines())),
                                 list(map(meaning, confirmed.splitlines())))

    def test_the_certificates_use_every_rule_of_format_1(self) -> None:
        texts = [(STORED / name).with_suffix(".json").read_text() for name in PROGRAMS]
        self.assertEqual({json.loads(text)["format"] for text in texts}, {1})
        for word in ("by_induction by_cone by_search by_norm by_polygon bands closing enclosures ranges refutation "
                     "updates fact guard low high norm real double float proved unreachable unknown violated").split():
            self.assertTrue(any(f'"{word}"' in text for text in texts), word)
        self.assertTrue(any('"form":[]' in text for text in texts), "a contradiction")

    def test_the_baseline_is_read_and_compared(self) -> None:
        result = run("ellcone", "--baseline", "baseline.json", *PROGRAMS)
        self.assertRegex(result.stdout, r"\b0 regressions", result.stderr)
        baseline = json.loads((STORED / "baseline.json").read_text())
        stored_filter = next(file for file in baseline["files"] if file["path"] == "filter.imp")
        stored_filter["loops"][0]["bounds"]["x"][1] = 1
        with tempfile.NamedTemporaryFile("w", suffix=".json") as tighter:
            json.dump(baseline, tighter)
            tighter.flush()
            result = run("ellcone", "--baseline", tighter.name, "filter.imp")
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn("widened", result.stdout)


unittest.main()
