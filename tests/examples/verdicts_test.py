"""Checks that each assertion in examples/ gets the verdict that its comment gives.

Usage: verdicts_test.py ELLCONE
"""

import json
import re
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
VERDICTS = {"proved": "proved", "fails": "violated", "unknown": "unknown"}


def expected_verdicts(example: Path) -> dict[int, set[str]]:
    lines = enumerate(example.read_text(encoding="utf-8").splitlines(), start=1)
    comments = ((number, re.search(rf"// ({'|'.join(VERDICTS)})$", line)) for number, line in lines)
    return {number: {VERDICTS[comment[1]]} for number, comment in comments if comment}


def faults(ellcone: str, example: Path) -> list[str]:
    result = subprocess.run([ellcone, "--format", "json", example], capture_output=True, check=False)
    report = json.loads(result.stdout)["files"][0]
    expected = expected_verdicts(example)
    actual: dict[int, set[str]] = {}
    for assertion in report["assertions"]:
        actual.setdefault(assertion["line"], set()).add(assertion["verdict"])
    found = [diagnostic["message"] for diagnostic in report["diagnostics"] if diagnostic["severity"] != "note"]
    if not expected or actual != expected:
        found.append(f"verdicts by line are {actual}, but the comments say {expected}")
    if result.returncode != (0 if all(verdict == {"proved"} for verdict in expected.values()) else 1):
        found.append(f"the exit code is {result.returncode}")
    return found


def main() -> int:
    examples = sorted(EXAMPLES.glob("*.imp"))
    found = [f"{example.name}: {fault}" for example in examples for fault in faults(sys.argv[1], example)]
    print(*found, f"{len(examples)} examples, {len(found)} faults", sep="\n")
    return 1 if found or not examples else 0


if __name__ == "__main__":
    sys.exit(main())
