"""Holds the bounds of seeded filter designs to within 1% of the truth. Usage: designs_test.py ELLCONE [COUNT]"""

import json
import subprocess
import sys

from filters import design


def proved_bound(ellcone, program):
    run = subprocess.run([ellcone, "--format", "json", "-"], input=program, capture_output=True, text=True, check=True)
    return json.loads(run.stdout)["files"][0]["loops"][0]["bounds"]["out"][1]


def main():
    ellcone, count = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 36
    ratios, unstable, failures = [], 0, 0
    for seed in range(count):
        made = design(seed)
        bound = proved_bound(ellcone, made.program())
        if not made.is_stable():
            unstable += 1
            is_right = bound is None
        else:
            ratios.append((bound or float("inf")) / made.true_bound())
            is_right = 1 <= ratios[-1] <= 1.01
        if not is_right:
            failures += 1
            print(f"seed {seed}, {made.title}: bound {bound}, ratio {ratios[-1]}", flush=True)
    print(f"{len(ratios)} stable designs, the worst at {max(ratios):.5f}; {unstable} unstable; {failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
