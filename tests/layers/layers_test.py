"""Holds every include under src to the table of layers in docs/architecture.md."""
import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]


def documented_layers():
    rows = re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", (ROOT / "docs/architecture.md").read_text(), re.M)
    allowed = {}
    for layer, uses in rows:  # a row may name only earlier ones, so there is no cycle
        allowed[layer] = {layer, "ellcone"}.union(*(allowed[name] for name in re.findall(r"`(\w+)`", uses)))
    return allowed


class Layers(unittest.TestCase):
    def test_includes_follow_the_table(self):
        allowed = documented_layers()
        sources = sorted((ROOT / "src").rglob("*.[ch]pp"))
        sources = [path for path in sources if path.parent.name != "package"]
        self.assertEqual({path.relative_to(ROOT / "src").parts[0] for path in sources}, set(allowed))
        for path in sources:
            used = set(re.findall(r'^#include "(\w+)/', path.read_text(), re.M))
            self.assertLessEqual(used, allowed[path.relative_to(ROOT / "src").parts[0]], path)


unittest.main()
