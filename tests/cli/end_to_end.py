"""Tests the built program as a user would. Usage: end_to_end.py PATH_TO_ELLCONE [TestClass]"""

import json
import os
import pty
import resource
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

PROGRAM = Path(sys.argv[1]).resolve()
ROOT = Path(__file__).resolve().parents[2]

FILTER = "real x = 0;\nwhile (true) {\n  x = 0.5*x + rand(-1, 1);\n  assert(x <= 2.1);\n}\n"
FAILING = FILTER.replace("2.1", "1.5")
BEYOND_DOUBLES = "real x = 1e400, y = 1e-400;\nint n = 9007199254740993;\nassert(x + y < n);\n"
BROKEN = "real x = 0\nx = 1;\n"


class InScratchFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, text in {"good.imp": FILTER, "failing.imp": FAILING, "broken.imp": BROKEN}.items():
            (self.folder / name).write_text(text)

    def shell(self, command: str, code: int, **options: Any) -> subprocess.CompletedProcess[str]:
        """Runs a command with ellcone on the path, and checks its exit code."""
        environment = {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "TERM": "xterm"}
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, **options}
        result = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder, env=environment,
                                stderr=subprocess.PIPE, encoding="utf-8", check=False, **options)
        self.assertEqual(result.returncode, code, f"{command}\n{result.stdout}\n{result.stderr}")
        return result

    def report(self, arguments: str, code: int) -> Any:
        return json.loads(self.shell(f"ellcone --format json {arguments}", code).stdout)


class Usage(InScratchFolder):
    def test_verdicts_and_exit_codes(self) -> None:
        self.assertIn("good.imp:4:3: proved: x <= 2.1\n", self.shell("ellcone analyze good.imp", 0).stdout)
        self.assertIn("failing.imp:4:3: violated: ", self.shell("ellcone failing.imp", 1).stdout)
        self.assertRegex(self.shell("ellcone broken.imp", 2).stderr, r"broken.imp:\d+:\d+: error: .*\n.*\n +\| +\^")

    def test_strict_makes_a_warning_exit_2_and_the_report_is_still_whole(self) -> None:
        # Running out of time is a warning, and with no check nothing else can fail.
        self.shell("grep -v assert good.imp > late.imp; ellcone --timeout 0 --format json late.imp -o old.json", 0)
        self.shell("ellcone --strict good.imp", 0)
        self.shell("ellcone --strict failing.imp", 1)
        self.assertIn("; 1 warning", self.shell("ellcone --strict --timeout 0 late.imp", 2).stdout)
        result = self.shell("ellcone --strict --timeout 0 --baseline old.json --format json late.imp -o new.json", 2)
        self.assertIn("late.imp: warning: ", result.stderr)
        old, new = (json.loads((self.folder / name).read_text()) for name in ["old.json", "new.json"])
        self.assertEqual(new["files"], old["files"])

    def test_bad_usage_is_reported_in_json_too(self) -> None:
        for arguments in ["", "--nonsense good.imp", "--effort nan good.imp", "--effort=-1 good.imp", "-j 0 good.imp",
                          "--timeout soon good.imp", "--real-as half good.imp", "--tolerance 1% good.imp",
                          "--baseline missing.json good.imp", "--baseline good.imp good.imp", "good.imp -o good.imp",
                          "--certificate c.json good.imp failing.imp", "--method best good.imp", "--skip good.imp",
                          "--skip '' good.imp", "--skip support,nonsense good.imp"]:
            with self.subTest(arguments):
                report = self.report(arguments, 2)
                self.assertEqual((report["files"], report["diagnostics"][0]["severity"]), ([], "error"))
        self.assertEqual((self.folder / "good.imp").read_text(), FILTER)

    def test_every_option_is_in_the_manuals(self) -> None:
        self.assertRegex(self.shell("ellcone --version", 0).stdout, r"^ellcone \d+\.\d+\.\d+\n$")
        options = self.shell("for c in analyze run cfg import; do ellcone $c --help; done | grep -oE -- '--[a-z-]+'", 0)
        for manual in ["cli.md", "ellcone.1"]:
            text = (ROOT / "docs" / manual).read_text().replace("\\-", "-")
            self.assertEqual([option for option in options.stdout.split() if option not in text], [], manual)

    def test_colour_only_on_a_terminal(self) -> None:
        def on_terminal(command: str) -> bytes:
            reader, terminal = pty.openpty()
            self.shell(command, 0, stdout=terminal)
            os.close(terminal)
            with os.fdopen(reader, "rb", buffering=0) as screen:
                return screen.read(4096)

        self.assertIn(b"\x1b[", on_terminal("ellcone good.imp"))
        self.assertNotIn(b"\x1b", on_terminal("NO_COLOR=1 ellcone good.imp"))
        self.assertNotIn("\x1b", self.shell("ellcone good.imp", 0).stdout)
        self.assertIn("\x1b[", self.shell("ellcone --color always good.imp", 0).stdout)

    def test_options_reach_the_analysis(self) -> None:
        self.assertIn("binary32", self.report("--real-as float good.imp", 0)["files"][0]["arithmetic"])
        file = self.report(f"--trace --stats '{ROOT}/examples/walk.imp'", 0)["files"][0]
        self.assertTrue(file["trace"] and file["statistics"]["seconds"])
        verdict = self.report("--timeout 0 failing.imp", 1)["files"][0]["assertions"][0]["verdict"]
        self.assertIn(verdict, ["unknown", "violated"])
        self.shell("ellcone --certificate c.json good.imp && ellcone-check good.imp c.json", 0)

    def test_a_skipped_pass_does_not_run(self) -> None:
        def passes(arguments: str) -> set[str]:
            file = self.report(f"--stats {arguments} plain.imp", 0)["files"][0]
            return {each["name"] for each in file["statistics"]["passes"]}

        self.shell("grep -v assert good.imp > plain.imp", 0)
        known = self.shell("ellcone --skip nonsense plain.imp", 2).stderr.split("the passes are ")[1].splitlines()[0]
        self.assertLessEqual(passes(""), set(known.split(", ")))
        self.assertLess({"support", "widening"}, passes(""))
        for arguments in ["--skip support --skip widening", "--skip support,widening"]:
            self.assertEqual(passes(arguments) & {"support", "widening"}, set())
        self.assertRegex(self.shell("ellcone --stats plain.imp", 0).stdout, r"\n  support +\d+ +\d+ +[.\d]+ ms\n")
        self.assertIn("json --skip support failing.imp |", self.shell("ellcone --skip support failing.imp", 1).stdout)

    def test_the_method_is_named_unless_it_is_the_default(self) -> None:
        self.shell("grep -v assert good.imp > plain.imp", 0)
        for name, words in {"text": "method: paper", "html": "method: paper", "json": '"method": "paper"'}.items():
            self.assertIn(words, self.shell(f"ellcone --format {name} --method paper plain.imp", 0).stdout)
            default = self.shell(f"ellcone --format {name} --method refined plain.imp", 0).stdout
            self.assertNotRegex(default, 'method"?: "?(paper|refined)')
        self.shell("ellcone --format json --method paper plain.imp -o old.json", 0)
        self.shell(f"jsonschema '{ROOT}/docs/report.schema.json' -i old.json", 0)
        self.assertIn("the method is refined, and was paper", self.shell("ellcone --baseline old.json plain.imp", 0).stdout)
        self.assertNotIn("the method is", self.shell("ellcone --method paper --baseline old.json plain.imp", 0).stdout)


class Files(InScratchFolder):
    def test_awkward_inputs(self) -> None:
        (self.folder / "empty.imp").touch()
        (self.folder / "binary.imp").write_bytes(bytes(range(256)))
        (self.folder / "nothing").mkdir()
        self.assertEqual(self.report("empty.imp", 0)["files"][0]["assertions"], [])
        self.assertEqual(self.report("- < good.imp", 0)["files"][0]["path"], "<stdin>")
        self.report("<(cat good.imp)", 0)
        for path in ["binary.imp", "missing.imp", "nothing", "$'\\xff\\e.imp'", "/dev/zero"]:
            with self.subTest(path):
                file = self.report(path, 2)["files"][0]
                self.assertEqual((file["status"], file["diagnostics"][0]["severity"]), ("bad-input", "error"))
        self.assertIn("limit", self.shell("ellcone - < <(yes 'skip;')", 2).stderr)

    def test_a_folder_is_sorted_and_a_bad_file_spares_the_rest(self) -> None:
        self.shell("mkdir a && cp good.imp a/z.imp && ln -s .. a/loop && touch notes.txt", 0)
        paths = [file["path"] for file in self.report(". good.imp", 2)["files"]]
        self.assertEqual(paths, ["./a/z.imp", "./broken.imp", "./failing.imp", "./good.imp"])
        self.assertTrue(self.shell("ellcone .", 2).stdout.endswith("4 files: 2 proved, 1 violated; 1 file not analysed\n"))

    def test_running_out_of_memory_is_a_reported_fault(self) -> None:
        if self.shell("ulimit -v 14000; ellcone good.imp || echo failed", 0).stdout.endswith("failed\n"):
            self.skipTest("this build needs more address space to start")
        for kilobytes in (14000, 16000, 19500):
            command = f"ulimit -v {kilobytes}; ellcone --format json '{ROOT}/tests/corpus/scale/switched_50.imp'"
            (file,) = json.loads(self.shell(command, 3, timeout=60).stdout)["files"]
            self.assertEqual(file["diagnostics"][0]["message"], "the analysis ran out of memory")

    def test_output_is_whole_or_absent(self) -> None:
        expected = self.shell("ellcone --format json good.imp", 0).stdout
        self.shell("ln -s out.json link && echo old > out.json && ellcone --format json good.imp -o link", 0)
        self.assertEqual((self.folder / "out.json").read_text(), expected)
        before = sorted(self.folder.iterdir())
        self.shell("ellcone --format html good.imp -o out.json", 2,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.shell("ellcone --nonsense good.imp -o out.json", 2)
        self.assertEqual((self.folder / "out.json").read_text(), expected)
        self.assertEqual(sorted(self.folder.iterdir()), before)
        self.assertIn("cannot write", self.shell("ellcone good.imp -o missing/out", 2).stderr)

    def test_output_to_devices_and_pipes(self) -> None:
        expected = self.shell("ellcone good.imp", 0).stdout
        appended = self.shell("echo first > log; ellcone good.imp -o /dev/stdout >> log; cat log", 0)
        self.assertEqual(appended.stdout, "first\n" + expected)
        self.assertEqual(self.shell("ellcone good.imp -o >(cat)", 0).stdout, expected)
        self.assertIn("No space", self.shell("ellcone good.imp > /dev/full", 2).stderr)
        reader, writer = os.pipe()
        os.close(reader)
        self.assertEqual(self.shell("ellcone failing.imp", 1, stdout=writer).stderr, "")
        os.close(writer)
        self.assertEqual(self.shell("ellcone run good.imp --steps 100000000 | head -1", 0).stderr, "")


class Reports(InScratchFolder):
    def test_bytes_do_not_depend_on_jobs_or_a_stray_solver_file(self) -> None:
        shutil.copy(ROOT / "tests/corpus/guarded/saturated.imp", self.folder)
        self.assertGreater(self.report("--stats .", 2)["files"][-1]["statistics"]["sdp_calls"], 0)
        formats = ["text", "json", "sarif", "junit", "html"]
        first = [self.shell(f"ellcone --format {name} -j 1 .", 2) for name in formats]
        (self.folder / "param.csdp").write_text("axtol=1\natytol=1\nobjtol=1\npinftol=1\ndinftol=1\nmaxiter=1\n")
        for name, before in zip(formats, first):
            again = self.shell(f"ellcone --format {name} -j 3 .", 2)
            self.assertEqual((again.stdout, again.stderr), (before.stdout, before.stderr), name)

    def test_no_format_gives_a_wrong_value_for_one_beyond_doubles(self) -> None:
        (self.folder / "far.imp").write_text(BEYOND_DOUBLES)
        for name in ["text", "sarif", "junit", "html"]:
            report = self.shell(f"ellcone --format {name} far.imp", 1).stdout
            self.assertIn("x = 1e400, y = 1e-400, n = 9007199254740993", report)
        place = self.report("far.imp good.imp", 1)["files"][0]["exit"]
        self.assertEqual(place["reached"], dict.fromkeys("xyn", [None, None]))
        self.assertEqual(place["decimals"]["y"]["reached_low"], "1e-400")
        self.assertEqual(place["bits"], {"n": {"count": 54, "signed": False}})
        self.assertIn(",1e400,1e-400,9007199254740993\n", self.shell("ellcone run far.imp", 1).stdout)

    def test_json_follows_its_schema(self) -> None:
        (self.folder / "far.imp").write_text(BEYOND_DOUBLES)
        self.shell("ellcone --format json good.imp -o old.json", 0)
        self.shell(f"ellcone --format json --trace --stats --baseline old.json . '{ROOT}/examples/walk.imp' -o all.json", 2)
        self.shell("ellcone --format json > usage.json", 2)
        validate = f"jsonschema '{ROOT}/docs/report.schema.json'"
        self.shell(f"{validate} -i all.json -i usage.json", 0)
        self.shell(f"sed s/proved/likely/ old.json > wrong.json; {validate} -i wrong.json", 1)

    def test_modes_survive_a_batch_and_a_baseline(self) -> None:
        relay = f"'{ROOT}/examples/relay.imp'"
        alone = json.loads(self.shell(f"ellcone --format json {relay} | tee old.json", 0).stdout)["files"][0]
        modes = alone["loops"][0]["modes"]
        self.assertEqual([mode["when"] for mode in modes], [{"on": [0, 0]}, {"on": [1, 1]}])
        self.assertEqual(modes[1]["bounds"]["heater"][0], 9)
        self.shell(f"jsonschema '{ROOT}/docs/report.schema.json' -i old.json", 0)
        batch = json.loads(self.shell(f"ellcone --format json {relay} good.imp", 0).stdout)
        self.assertEqual(batch["files"][0], alone)
        self.assertIn("0 regressions", self.shell(f"ellcone --baseline old.json {relay}", 0).stdout)

    def test_sarif_and_junit(self) -> None:
        run = json.loads(self.shell('ellcone --format sarif "$(pwd -P)/failing.imp"', 1).stdout)["runs"][0]
        place = run["results"][0]["locations"][0]["physicalLocation"]
        self.assertEqual((place["artifactLocation"]["uri"], place["region"]["startLine"]), ("failing.imp", 4))
        suites = ElementTree.fromstring(self.shell("ellcone --format junit .", 2).stdout)
        self.assertEqual([suites.get(name) for name in ["tests", "failures", "errors"]], ["3", "1", "1"])

    def test_baseline_survives_reformatting_and_sees_a_wider_bound(self) -> None:
        self.shell("ellcone --format json failing.imp -o old.json", 1)
        program = self.folder / "failing.imp"
        program.write_text("// new\n\n" + FAILING.replace("x <= 1.5", "x/* why */<=\n1.5").replace(" (true)", "(true)"))
        self.assertIn("0 regressions", self.shell("ellcone --baseline old.json --tolerance 0 failing.imp", 0).stdout)
        program.write_text(FAILING.replace("0.5", "0.52"))
        self.assertRegex(self.shell("ellcone --baseline old.json failing.imp", 1).stdout,
                         r"upper bound of x .* widened: was 2[.\d]*, now 2\.08")
        self.shell("ellcone --baseline old.json --tolerance 5% failing.imp", 0)


class Tools(InScratchFolder):
    def test_cfg(self) -> None:
        self.assertTrue(self.shell("ellcone cfg good.imp", 0).stdout.startswith("digraph"))
        self.assertIn("broken.imp:", self.shell("ellcone cfg broken.imp", 2).stderr)

    def test_run_follows_its_seed(self) -> None:
        runs = [self.shell(f"ellcone run good.imp --steps 5 --seed {seed}", 0).stdout for seed in [1, 1, 2]]
        self.assertEqual(runs[0].count(",loop,"), 5)
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])

    def test_the_printed_replay_command_breaks_the_assertion(self) -> None:
        text = self.shell("mv failing.imp \"it's.imp\"; ellcone --real-as float \"it's.imp\"", 1).stdout
        command = text.split("replay: ")[1].splitlines()[0]
        self.assertIn("it's.imp:4:3: violated: x <= 1.5", self.shell(command, 1).stderr)
        self.assertIn("no counterexample", self.shell(command.replace("--line 4", "--line 3"), 2).stderr)

    def test_a_long_counterexample_is_short_in_every_format_and_replays(self) -> None:
        self.shell("echo 'int s = 0; while (true) { s += randint(0, 1); assert(s <= 100000); }' > slow.imp", 0)
        for form in ["text", "sarif", "html"]:
            self.assertIn("1 repeated 100001 times", self.shell(f"ellcone --format {form} slow.imp", 1).stdout)
        text = self.shell("ellcone --format json slow.imp | tee slow.json", 1).stdout
        self.shell(f"jsonschema '{ROOT}/docs/report.schema.json' -i slow.json", 0)
        self.assertLess(len(text), 5000)
        self.assertEqual(json.loads(text)["files"][0]["loops"][0]["divergence"]["s"]["step"], "1")
        self.assertIn("after 100001 iterations", self.shell("ellcone run slow.imp --replay slow.json -o slow.csv", 1).stderr)

    def test_two_counterexamples_on_one_line_are_told_apart(self) -> None:
        text = self.shell("echo 'real x; real y = 1/x + sqrt(x);' > two.imp; ellcone two.imp", 1).stdout
        for part, claim in zip(text.split("replay: ")[1:], ["no division", "no root"], strict=True):
            self.assertIn(f"violated: {claim}", self.shell(part.splitlines()[0], 1).stderr)

    def test_each_counterexample_is_replayed_in_the_rounding_that_found_it(self) -> None:
        text = self.shell("echo 'float g = 2; double d = 1e40; d = d*g; assert(d < 1);' > two.imp; ellcone two.imp", 1).stdout
        for part, claim in zip(text.split("replay: ")[1:], ["no overflow", "d < 1"], strict=True):
            self.assertIn(f"violated: {claim}", self.shell(part.splitlines()[0], 1).stderr)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
