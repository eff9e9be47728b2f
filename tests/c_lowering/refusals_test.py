"""What the translator cannot follow is refused at its own line, with a way round, and only if `main` can reach it.

Usage: refusals_test.py BUILD_FOLDER
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

HEAD = """#define NDEBUG
#include <assert.h>
#include <ellcone.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct pair { int a, b; };
int elsewhere(void);
extern int defined_elsewhere;
static int bump(int *x) { return ++*x; }
static int *dangling(void) { int local = 1; return &local; }
static int escapes(int k) { int *p; again: { int x = 5; p = &x; if (k++ < 0) goto again; } return *p; }
"""

# Each statement is refused with a message that has these words.
CASES = [
    ("int *p = malloc(4);", "heap"),
    ("return main();", "recursively"),
    ('__asm__("nop");', "ssembly"),
    ("n = elsewhere();", "unknown function"),
    ("n = defined_elsewhere;", "no file defines"),
    ("float f = 1; n = *(int *)&f;", "punning"),
    ("float f = 1; memcpy(&n, &f, sizeof n);", "punning"),
    ("union { int i; float f; } u; u.f = 1; n = u.i;", "punning"),
    ("n = ((char *)&n)[1];", "punning"),
    ("n = *dangling();", "lifetime"),
    ("n = *(int *)(long)n;", "cannot be followed"),
    ("n = *(int *)0x4000;", "fixed address"),
    ("long address = (long)&n;", "address"),
    ("n = n + bump(&n);", "which comes first"),
    ("n += bump(&n);", "which comes first"),
    ("int a[4] = {0}; a[n] = n++;", "which comes first"),
    ("union { float f; int i; } u = {-0.0f}; n = u.i;", "punning"),
    ("struct { unsigned u : 3; } s = {0}; n = s.u++ - 1 > 0;", "compilers differ"),
    ("for (;;) while (({ if (n) break; 1; })) n = 1;", "compilers differ"),
    ('printf("%d%hhn", 1, (char *)0);', "%n"),
    ("extern volatile int unsized[]; n = unsized[0];", "no file defines"),
    ("extern struct { volatile int a; int b; } mixed; n = mixed.b;", "no file defines"),
    ("n = escapes(n);", "lifetime"),
    ("assert(bump(&n));", "NDEBUG"),
    ("int a[4] = {0}; memset(a, 0, n);", "not constant"),
    ("int a[4] = {0}; memcpy(a + 1, a, 8);", "overlap"),
    ("struct pair s; memset(&s.a, 0, sizeof s);", "whole"),
    ("float a[2]; memset(a, 1, sizeof a);", "other than zero"),
    ("int a[2], b[2]; n = a < b;", "different arrays"),
    ("switch (n) { case 0: while (n < 3) { case 1: n++; } }", "case"),
    ("static char vast[1L << 40]; vast[n] = 1;", "too large"),
]


def translate(build: Path, source: Path, condition: str, statement: str) -> list[dict]:
    body = f"int main(void) {{\n  int n = ellcone_int(0, 3);\n  if ({condition}) {{\n{statement}\n  }}\n}}\n"
    source.write_text(HEAD + body, encoding="utf-8")
    result = subprocess.run([build / "ellcone", "--format", "json", source], capture_output=True, check=False)
    diagnostics = json.loads(result.stdout)["files"][0]["diagnostics"]
    errors = [diagnostic for diagnostic in diagnostics if diagnostic["severity"] == "error"]
    assert result.returncode == (2 if errors else 0), (statement, result)
    return errors


def main() -> int:
    build, found = Path(sys.argv[1]), []
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "harness.c"
        for statement, words in CASES:
            errors = translate(build, source, "n > 0", statement)
            line = HEAD.count("\n") + (0 if "escapes" in statement else 4)
            if [(error["line"], words in error["message"], bool(error.get("hint"))) for error in errors] != [(line, True, True)]:
                found.append(f"{statement} gives {errors}")
        everything = " ".join(f"{{ {statement} }}" for statement, _ in CASES)
        found += [f"dead code gives {error}" for error in translate(build, source, "sizeof n == 1", everything)]
    print(*found, f"{len(CASES)} statements, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
