"""Uses the pages that ellcone writes, in a headless Chromium.

Usage: browser_test.py ELLCONE. Exits 77, which CTest reports as skipped, if chromium is not on PATH.
"""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from browser import Browser

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
SKIPPED = 77


class PageTest(unittest.TestCase):
    ellcone: str
    browser: Browser

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.browser.errors.clear()

    def tearDown(self) -> None:
        self.assertEqual(self.browser.errors, [])

    def write(self, name: str, source: str) -> Path:
        (self.folder / name).write_text(source, encoding="utf-8")
        return self.folder / name

    def show(self, *arguments: Path | str) -> None:
        page = self.folder / "page.html"
        subprocess.run([self.ellcone, "--format", "html", "-o", page, *arguments], capture_output=True, check=False)
        self.browser.open(page)
        self.ask((HERE / "probes.js").read_text(encoding="utf-8"))

    def ask(self, script: str) -> Any:
        return self.browser.evaluate(script)

    def text(self, selector: str) -> str:
        return "|".join(self.ask(f"texts({selector!r})"))

    def activate(self, selector: str, index: int = 0) -> None:
        """Tabs to the element and presses Enter, then lets the page handle a change of address."""
        for _ in range(80):
            if self.ask(f"document.activeElement === visible({selector!r})[{index}]"):
                self.browser.press("Enter")
                self.ask("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))")
                return
            self.browser.press("Tab")
        self.fail(f"the Tab key does not reach {selector}")

    def test_runs_lie_inside_the_drawn_cones(self) -> None:
        for name in ("walk", "counter", "drift", "filter", "switched", "odometer", "nested"):
            self.show(EXAMPLES / f"{name}.imp")
            for loop in range(self.ask("visible('.choose-loop').length")):
                self.ask(f"visible('.choose-loop')[{loop}].click()")
                counter = self.ask("visible('input')[0].ariaLabel")
                for up, across, level in ((0, 1, 0), (0, 1, 0.1), (1, 0, 0.5), (1, 0, 1)):
                    with self.subTest(name=name, loop=loop, up=up, level=level):
                        self.ask(f"set('Up', {up}); set('Across', {across}); set({counter!r}, {level})")
                        count = self.ask("containment()")
                        self.assertGreater(count["states"], 20)
                        self.assertEqual(count["outside"], 0)

    def test_the_walks_slice_has_the_radius_that_the_slider_shows(self) -> None:
        self.show(EXAMPLES / "walk.imp")
        self.ask("visible('input')[0].focus()")
        self.browser.press("Home")
        for _ in range(7):
            self.browser.press("ArrowRight")
        self.assertEqual(self.text(".slider code"), "y = 7")
        top, bottom = self.ask("heightsOf('.cone')")
        self.assertAlmostEqual(top, 7, delta=0.2)
        self.assertAlmostEqual(bottom, -7, delta=0.2)
        self.assertEqual(self.text(".axes .name"), "y|x[0]|x[1]|x[0]")

    def test_only_a_false_assertion_has_a_run_in_its_hatching(self) -> None:
        for name, fails in (("filter", False), ("violated", True)):
            self.show(EXAMPLES / f"{name}.imp")
            marks = self.ask("""[...Array(Number(visible('input')[0].max) + 1).keys()].map((level, _, all) => {
                set(visible('input')[0].ariaLabel, level / (all.length - 1));
                return failingMarks();
            })""")
            self.assertEqual(sum(marks) > 0, fails, name)
            for meaning in ("invariant", "refined range", "sample runs", "worst run", "fails, if reached"):
                self.assertIn(meaning, self.text(".legend li"))

    def test_fitting_the_ranges_zooms_in_on_a_wide_cone(self) -> None:
        self.show(HERE.parent / "corpus" / "filters" / "chebyshev_6.imp")
        spacing = "Math.abs(visible('.range')[0].points[0].y - visible('.range')[1].points[0].y)"
        before = self.ask(spacing)
        self.ask("set('Fit', 1)")
        self.assertGreater(self.ask(spacing), 3 * before)

    def test_choosing_a_loop_shows_its_picture(self) -> None:
        self.show(EXAMPLES / "nested.imp")
        self.assertIn("for day", self.text(".loop h2"))
        self.activate(".choose-loop", 1)
        self.assertNotIn("for day", self.text(".loop h2"))
        self.assertRegex(self.text(".slider code"), r"^hop = \d+\|day = 0$")

    def test_the_papers_method_begins_with_its_choice_of_shape(self) -> None:
        for name, title in (("walk", "Iterated shape"), ("switched", "Lyapunov shape")):
            self.show("--method", "paper", EXAMPLES / f"{name}.imp")
            self.activate(".tabs button", 1)
            self.assertIn(title, self.text(".account h3"))
            self.assertGreater(self.ask("visible('.plot .current').length"), 0, name)

    def test_the_arrow_keys_walk_through_the_fixpoint(self) -> None:
        self.show(EXAMPLES / "walk.imp")
        self.activate(".tabs button", 1)
        titles = []
        for _ in self.ask("texts('.step-list button')"):
            titles.append(self.text(".account h3").split(": ")[1])
            self.assertGreater(self.ask("visible('.plot .current').length"), 0, titles)
            self.browser.press("ArrowRight")
        self.assertEqual(titles[:3], ["Base", "Counter added", "Image"])
        self.assertIn("Widened cone", titles)
        self.assertIn("Stable", self.text(".account h3"))
        self.assertIn("certified", self.text(".account .badge"))
        self.browser.press("ArrowLeft")
        self.assertIn(titles[-2], self.text(".account h3"))

    def test_each_mode_has_its_own_colour_dash_and_number(self) -> None:
        self.show(EXAMPLES / "relay.imp")
        self.assertIn("1: when on == 0|2: when on == 1", self.text(".cone-view .legend li"))
        self.assertEqual(self.text(".slice .mode-number"), "1|2")
        for style in ("stroke", "strokeDasharray"):
            drawn = self.ask(f"visible('.slice path[class^=mode-]').map((path) => getComputedStyle(path).{style})")
            self.assertEqual(len(set(drawn)), 2, style)

    def test_hostile_text_stays_text(self) -> None:
        comment = "// </script><script>window.ran = 1</script><!--<script><img src=x onerror='window.ran = 1'>"
        source = f"{comment}\nreal __proto__ = 0;\nwhile (true) __proto__ = __proto__ / 2 + rand(-1, 1);\n"
        self.show(self.write("<img src=x>.imp", source))
        self.assertEqual(self.ask("texts('.line')"), source.splitlines())
        self.assertIn("<img src=x>.imp", self.text("h1"))
        self.assertIn("__proto__", self.text(".axes .name"))
        self.assertEqual(self.ask("[window.ran, document.images.length]"), [None, 0])

    def test_each_file_of_a_batch_says_what_it_has(self) -> None:
        wide = "real x[1000] = 0;\nwhile (true) x[0] += rand(-1, 1);\n"
        words = {
            self.write("a.imp", "real x = ;\n"): "not analysed",
            self.write("b.imp", "real x = 1;\n"): "no loops",
            self.write("c.imp", wide): "32 of 1000 variables",
            EXAMPLES / "unrolled.imp": "unrolled",
            EXAMPLES / "unstable.imp": "No cone holds x",
        }
        self.show(*words)
        for program, expected in words.items():
            self.activate("nav a", [str(program) in link for link in self.ask("texts('nav a')")].index(True))
            self.assertEqual(self.text("h1"), str(program))
            self.assertIn(expected, self.text(".notice, .aside"))
            self.assertNotRegex(self.ask("visible('article')[0].innerHTML"), "NaN|undefined|Infinity")

    def test_the_theme_follows_the_system_until_it_is_switched(self) -> None:
        background = "getComputedStyle(document.body).backgroundColor"
        self.browser.prefer("dark")
        self.show(EXAMPLES / "counter.imp")
        self.assertNotEqual(self.ask(background), "rgb(255, 255, 255)")
        self.activate("#theme")
        self.assertEqual(self.ask(background), "rgb(255, 255, 255)")


def main() -> int:
    chromium = shutil.which("chromium")
    if not chromium:
        print("Skipped: chromium is not on PATH.")
        return SKIPPED
    PageTest.ellcone = sys.argv.pop(1)
    PageTest.browser = Browser(chromium)
    try:
        return 0 if unittest.main(exit=False).result.wasSuccessful() else 1
    finally:
        PageTest.browser.close()


if __name__ == "__main__":
    sys.exit(main())
