"""Analyses C programs, and compares each check's verdict with the comment on its line.

`// fails` marks a line with a violated check, and `// fails: KIND` names its kind. `// unknown: KIND` marks one that
must stay open, and `// unreachable` an assertion that no run meets. Every other check must be proved. A first line of
`// options: ...` gives further arguments.

Usage: verdicts_test.py BUILD_FOLDER PROGRAMS_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

VERDICTS = {"fails": "violated", "unknown": "unknown", "unreachable": "unreachable"}


def line_fault(line: str, checks: list[dict[str, Any]]) -> str | None:
    mark = re.search(r"// (fails|unknown|unreachable)(?:: ([a-z-]+))?$", line)
    found = sorted({(check["kind"], check["verdict"]) for check in checks})
    if mark is None:
        has_assertion = any(kind == "assertion" for kind, _ in found)
        is_settled = all(verdict == "proved" or verdict == "unreachable" and kind != "assertion" for kind, verdict in found)
        return None if is_settled and has_assertion == bool(re.search(r"\bassert\b(?!\.h)", line)) else f"{found}"
    is_marked = any(verdict == VERDICTS[mark[1]] and mark[2] in (None, kind) for kind, verdict in found)
    others = {verdict for _, verdict in found} - {VERDICTS[mark[1]], "proved"}
    return None if is_marked and not others else f"{found}, but it is marked '{mark[0]}'"


def faults(build: Path, program: Path, scratch: Path) -> list[str]:
    lines = program.read_text(encoding="utf-8").splitlines()
    options = lines[0].split()[2:] if lines[0].startswith("// options:") else []
    proof, translation = scratch / "proof.json", scratch / "translation.imp"
    result = subprocess.run([build / "ellcone", "--format", "json", "--certificate", proof, *options, program],
                            capture_output=True, text=True, check=False)
    if result.returncode not in (0, 1):
        return [f"exit {result.returncode}: {result.stderr}"]
    checks = json.loads(result.stdout)["files"][0]["assertions"]
    found = []
    for number, line in enumerate(lines, start=1):
        if fault := line_fault(line, [check for check in checks if check["line"] == number]):
            found.append(f"line {number}: {fault}")
    subprocess.run([build / "ellcone", "import", "-o", translation, *options, program], check=True)
    checked = subprocess.run([build / "ellcone-check", translation, proof], capture_output=True, text=True, check=False)
    return found + [f"the certificate is refused: {checked.stdout}{checked.stderr}"] * (checked.returncode != 0)


def main() -> int:
    programs = sorted(Path(sys.argv[2]).glob("*.c"))
    with tempfile.TemporaryDirectory() as scratch:
        found = [f"{program.name}: {fault}" for program in programs
                 for fault in faults(Path(sys.argv[1]), program, Path(scratch))]
    print(*found, f"{len(programs)} programs, {len(found)} faults", sep="\n")
    return 1 if found or not programs else 0


if __name__ == "__main__":
    sys.exit(main())
