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


class Translator(InScratchFolder):
    """What becomes of a translator that is missing or broken. A script stands in for it."""

    def setUp(self) -> None:
        super().setUp()
        (self.folder / "bin").mkdir()
        shutil.copy(PROGRAM, self.folder / "bin")
        (self.folder / "a.c").write_text("int main(void) {}\n")

    def stand_in(self, script: str, folder: str = "bin") -> None:
        path = self.folder / folder / "ellcone-import"
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def test_a_missing_one_is_bad_input_and_spoils_no_other_file(self) -> None:
        for command in ["a.c", "import a.c", "run a.c", "cfg a.c"]:
            self.assertRegex(self.shell(f"PATH= bin/ellcone {command}", 2).stderr, "ellcone-import.*\n  hint: build")
        self.assertIn("good.imp:4:3: proved", self.shell("PATH= bin/ellcone a.c good.imp", 2).stdout)

    def test_it_is_found_on_the_path_and_gets_each_word_as_it_is(self) -> None:
        self.stand_in('printf "[%s]" "$@" >&2; exit 2', ".")
        command = "PATH=$PWD bin/ellcone -Iinc -I 'a b' -DN=1,2 -D 'M=$(x)' --with b.c --target avr a.c"
        self.assertIn("[--map][-I][inc][-I][a b][-D][N=1,2][-D][M=$(x)][--with][b.c][--target][avr][--][a.c]",
                      self.shell(command, 2).stderr)

    def test_a_crash_or_nonsense_is_a_fault(self) -> None:
        for script, cause in [("kill -ABRT $$", "signal 6"), ("exit 1", "exit code 1"), ("echo {", "cannot be read")]:
            self.stand_in(script)
            self.assertIn(cause, self.shell("bin/ellcone run a.c", 3).stderr)
            files = json.loads(self.shell("bin/ellcone --format json a.c good.imp", 3).stdout)["files"]
            self.assertEqual([file["status"] for file in files], ["fault", "analysed"])

    def test_a_hang_is_ended_by_the_timeout(self) -> None:
        self.stand_in("exec sleep 1000")
        self.assertIn("unknown: every check of this file", self.shell("bin/ellcone --timeout 0 a.c", 1).stdout)

    def test_a_file_may_still_be_called_import(self) -> None:
        self.assertIn("only a .c file", self.shell("ellcone import good.imp", 2).stderr)
        self.assertIn("2 files: 2 proved", self.shell("cp good.imp import; ellcone import good.imp", 0).stdout)


C_PROJECT = {
    "main.c": """#include <assert.h>
#include <ellcone.h>
#include "meter.h"

int main(void) {
  struct meter meter = {0, 0};
  for (;;) {
    for (int i = 0; i < 2; i++) meter_add(&meter, (int)ellcone_int(0, 9));
    assert(meter.last <= 9);
  }
}
""",
    "include/level.h": "#define LEVEL level\n",
    "include/meter.h": """struct meter { int last, level; };
void meter_add(struct meter *m, int sample);
static inline int share(int of) { return 100 / (LIMIT - of); }
""",
    "lib/meter.c": """#include "meter.h"
#include "level.h"
void meter_add(struct meter *m, int sample) {
  m->LEVEL = share(sample + m->last);
  m->last = sample;
}
""",
}


class C(InScratchFolder):
    """Needs the translator. The division in the header fails if LIMIT is 18 or less."""

    SAFE = "main.c -Iinclude --with lib/meter.c -DLIMIT=20"
    UNSAFE = SAFE.replace("20", "18")

    def setUp(self) -> None:
        super().setUp()
        for name, text in C_PROJECT.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(text)

    def test_results_have_the_files_lines_and_names_of_the_c(self) -> None:
        file = self.report(self.UNSAFE.replace("-Iinclude", "-I $PWD/include") + " --real-as float", 1)["files"][0]
        self.assertEqual((file["language"], file["real_as"]), ("c", "real"))
        self.assertEqual((file["loops"][0]["line"], file["loops"][0]["bounds"]["meter.last"]), (7, [0, 9]))
        failed, = (check for check in file["assertions"] if check["verdict"] != "proved")
        self.assertEqual([failed[key] for key in ["file", "line", "kind", "text"]],
                         ["include/meter.h", 3, "division", "100 / (LIMIT - of)"])
        self.assertEqual([(site["line"], site["values"][-2:]) for site in failed["counterexample"]["choices"]],
                         [(8, ["9", "9"])])
        self.assertIn("<h2>include/meter.h</h2>", self.shell(f"ellcone --format html {self.UNSAFE}", 1).stdout)
        self.assertIn("meter.last := ", self.shell(f"ellcone cfg {self.SAFE}", 0).stdout)
        self.assertIn("line,meter.last,meter.level", self.shell(f"ellcone run {self.SAFE}", 0).stdout)

    def test_the_commands_under_a_counterexample_fail_on_its_line(self) -> None:
        text = self.shell(f"ellcone {self.UNSAFE}", 1).stdout
        replay, write = (text.split(label)[1].splitlines()[0] for label in ["replay: ", "as a C file: "])
        self.assertRegex(self.shell(replay, 1).stderr, r"(include/meter.h:3:\d+): violated: no division.*\n\1: note: ")
        self.shell(write, 1)
        self.assertIn("include/meter.h:3", (self.folder / "counterexample.c").read_text())
        self.assertIn("no check is violated", self.shell(f"ellcone {self.SAFE} --counterexample none.c", 0).stderr)
        self.assertFalse((self.folder / "none.c").exists())

    def test_a_baseline_survives_moved_lines_and_sees_into_other_files(self) -> None:
        self.shell(f"ellcone --format json {self.SAFE} -o old.json; sed -i '1i\\\\' main.c lib/* include/*", 0)
        self.assertEqual(self.report(f"--baseline old.json {self.SAFE}", 0)["changes"], [])
        self.shell("sed -i 's/= share(/= 2147483647 + share(/' lib/meter.c", 0)
        self.assertRegex(self.shell(f"ellcone --baseline old.json {self.SAFE}", 1).stdout, r"lib/meter.c:5:\d+: regression")

    def test_a_certificate_is_checked_against_the_translation(self) -> None:
        self.shell(f"ellcone {self.SAFE} --certificate proof.json && ellcone import {self.SAFE} -o main.imp", 0)
        self.shell("ellcone-check --all-proved main.imp proof.json", 0)
        self.assertIn("ellcone import main.c", self.shell("ellcone-check main.c proof.json", 2).stderr)

    def test_an_error_is_shown_with_its_own_line(self) -> None:
        errors = self.shell("ellcone main.c -Iinclude --with lib/meter.c", 2).stderr
        self.assertRegex(errors, r"include/meter.h:3:\d+: error: .*LIMIT.*\n +3 \| static inline int share")

    def test_no_source_is_overwritten(self) -> None:
        for name in C_PROJECT:
            for command in [f"{self.UNSAFE} -o", f"{self.UNSAFE} --certificate", f"{self.UNSAFE} --counterexample",
                            f"import {self.SAFE} -o", "main.c -o"]:
                self.assertIn("would overwrite", self.shell(f"ellcone {command} {name}", 2).stderr)
        self.assertEqual({name: (self.folder / name).read_text() for name in C_PROJECT}, C_PROJECT)

    def test_c_and_imp_share_a_batch_and_a_folder_means_its_imp_files(self) -> None:
        files = self.report(f"-j2 --timeout 1000 good.imp {self.SAFE} .", 2)["files"]
        self.assertEqual([file["path"] for file in files], ["good.imp", "main.c", "./broken.imp", "./failing.imp"])
        self.assertEqual(files[1], self.report(self.SAFE, 0)["files"][0])


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
