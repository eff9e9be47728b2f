"""A host's compiler options reach none of the library's code. Usage: flags_test.py CMAKE COMPILER ARCHIVE"""
import json
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile
import unittest

CMAKE, COMPILER, ARCHIVE = sys.argv[1:]
ROOT = pathlib.Path(__file__).resolve().parents[2]
GUARD = ROOT / "src/numeric/ieee.hpp"


def run(*command):
    return subprocess.run(command, capture_output=True, text=True)


class HostFlags(unittest.TestCase):
    def assert_every_unit_is_ieee(self, source, *options):
        with tempfile.TemporaryDirectory() as build:
            configured = run(CMAKE, "-S", source, "-B", build, "-G", "Ninja", f"-DCMAKE_CXX_COMPILER={COMPILER}", *options)
            self.assertEqual(configured.returncode, 0, configured.stderr)
            units = json.loads(pathlib.Path(build, "compile_commands.json").read_text())
        commands = {tuple(shlex.split(unit["command"].split(" -o ")[0])) for unit in units}
        self.assertGreater(len(commands), 1)
        for command in commands:
            self.assertIn("-Ofast", command)
            self.assertEqual([word for word in command if "-ffp-contract" in word][-1], "-ffp-contract=off")
            self.assertEqual([word for word in command if re.match("-f(no-)?lto", word)][-1], "-fno-lto")
            compiled = run(*command, "-fsyntax-only", "-include", GUARD, "-x", "c++", "/dev/null")
            self.assertEqual(compiled.returncode, 0, compiled.stderr)

    def test_a_parents_options_are_undone(self):
        self.assert_every_unit_is_ieee(ROOT / "tests/packaging/host")

    def test_options_given_to_our_own_build_are_undone(self):
        self.assert_every_unit_is_ieee(
            ROOT, "-DCMAKE_CXX_FLAGS_RELEASE=-Ofast", "-DELLCONE_TESTS=OFF", "-DELLCONE_STATIC=OFF")

    def test_the_guard_refuses_options_that_get_through(self):
        options = ["-ffast-math", "-Ofast", "-ffinite-math-only"]
        if "clang" not in run(COMPILER, "--version").stdout:
            options += ["-funsafe-math-optimizations", "-freciprocal-math", "-fsingle-precision-constant"]
        for option in options:
            compiled = run(COMPILER, option, "-fsyntax-only", "-include", GUARD, "-x", "c++", "/dev/null")
            self.assertIn("ellcone needs IEEE 754", compiled.stderr, option)

    def test_the_archive_shares_no_inline_function_with_its_host(self):
        weak = re.findall(r" W (_Z\S+)", run("nm", "--defined-only", ARCHIVE).stdout)
        self.assertGreater(len(weak), 0)
        self.assertEqual([name for name in weak if not name.endswith(".ellcone")], [])


unittest.main(argv=sys.argv[:1])
