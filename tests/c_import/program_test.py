"""The program ellcone-import: its arguments, its exit codes, and input that could crash it."""
import json
import pathlib
import subprocess
import sys
import tempfile
import unittest

IMPORTER = pathlib.Path(sys.argv.pop(1)).resolve()
HARNESS = "#include <assert.h>\n#include <ellcone.h>\nint main(void) { int x = ellcone_int(0, 7); %s }\n"


class Importer(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def run_on(self, source: str, *flags: str) -> subprocess.CompletedProcess[str]:
        (self.folder / "a.c").write_text(source)
        return subprocess.run([IMPORTER, *flags, "--", "a.c"], cwd=self.folder, capture_output=True, text=True)

    def test_a_value_may_be_joined_to_its_flag(self) -> None:
        source = HARNESS % "assert(x < LIMIT * sizeof(int));"
        apart = self.run_on(source, "-D", "LIMIT=3", "--target", "avr")
        self.assertEqual(apart.returncode, 0, apart.stderr)
        self.assertIn("< 6", apart.stdout)
        self.assertEqual(self.run_on(source, "-DLIMIT=3", "--target=avr").stdout, apart.stdout)

    def test_bad_arguments(self) -> None:
        for flags in (["--fast"], ["--target", "z80"], ["b.c"], ["-I", ""], ["-o", "a.c"]):
            done = self.run_on(HARNESS % "", *flags)
            self.assertEqual((done.returncode, done.stdout), (2, ""), flags)
            self.assertIn("usage:", done.stderr)

    def test_an_error_is_exit_2_or_part_of_the_map(self) -> None:
        source = HARNESS % '__asm__("nop");'
        plain = self.run_on(source, "-o", "a.imp")
        self.assertEqual(plain.returncode, 2)
        self.assertIn("a.c:3:45: error: assembly cannot be analysed\n  hint: ", plain.stderr)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["a.c"])
        mapped = self.run_on(source, "--map")
        self.assertEqual((mapped.returncode, mapped.stderr), (0, ""))
        self.assertIn("assembly cannot be analysed", json.dumps(json.loads(mapped.stdout)))

    def test_output_to_a_file(self) -> None:
        source = HARNESS % "assert(x < 9);"
        self.assertEqual(self.run_on(source, "-o", "a.imp").stdout, "")
        self.assertEqual((self.folder / "a.imp").read_text(), self.run_on(source).stdout)
        (self.folder / "link.imp").symlink_to("b.imp")
        self.run_on(source, "-o", "link.imp")
        self.assertEqual((self.folder / "b.imp").read_text(), (self.folder / "a.imp").read_text())
        self.assertEqual(self.run_on(source, "-o", "absent/a.imp").returncode, 2)

    def test_deep_nesting_is_an_error(self) -> None:
        for code, message in (
            ("x = " + "!" * 300_000 + "x;", "more than 20000 tokens"),
            ("x = " + "~" * 5_000 + "x;", "nested more than"),
            ("x = " + "(" * 1_000 + "x" + ")" * 1_000 + ";", "nesting level exceeded"),
        ):
            done = self.run_on(HARNESS % code)
            self.assertEqual(done.returncode, 2, message)
            self.assertRegex(done.stderr, "a.c:3:[0-9]+: error: .*" + message)


unittest.main()
