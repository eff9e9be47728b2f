"""A variable of the translation is reported only if its range is that of the object in C.

Usage: ranges_test.py BUILD_FOLDER
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = """#include <ellcone.h>
#include <math.h>
#include <string.h>
volatile int port;
struct { short history[12]; int at; } channel[2];
int main(void) {
  union { unsigned word; unsigned char byte; } either;
  float best = INFINITY;
  memset(&either, 1, sizeof either);
  for (;;) {
    float sample = ellcone_float(1, 10);
    if (sample < best) best = sample;
    port = 3;
    either.word = ellcone_int(5, 7);
    memset(&either, ellcone_int(0, 0), sizeof either);
    for (int k = 0; k < 2; ++k) channel[k].history[ellcone_int(0, 11)] = ellcone_int(0, 10 + k);
  }
}
"""
EXPECTED = {"either.word": [0, 0x01010101], "channel[0].history[*]": [0, 10], "channel[1].history[*]": [0, 11]}


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "harness.c"
        source.write_text(PROGRAM, encoding="utf-8")
        result = subprocess.run([Path(sys.argv[1]) / "ellcone", "--format", "json", source], capture_output=True, check=True)
    bounds = json.loads(result.stdout)["files"][0]["loops"][0]["bounds"]
    print(bounds)
    return 0 if bounds == EXPECTED else 1


if __name__ == "__main__":
    sys.exit(main())
