"""Has ellcone write counterexamples in C, and builds and runs each by the command in its first comment.

Usage: replay_test.py ELLCONE [GROUP...]
"""
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
ELLCONE = pathlib.Path(sys.argv.pop(1)).resolve()
INCLUDES = "".join(f"#include <{name}.h>\n" for name in ("assert", "math", "stdint", "string", "ellcone"))


def in_main(body: str, before: str = "") -> str:
    return f"{INCLUDES}{before}\nint main(void) {{\n{body}\nreturn 0;\n}}\n"


def marked_line(source: str) -> int:
    return source.count("\n", 0, source.index("// fails")) + 1


class Replay(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def shell(self, command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(["bash", "-c", command], cwd=self.folder, capture_output=True, text=True,
                              errors="replace", timeout=120)

    def write(self, source: str, *flags: str, name: str = "harness.c") -> str:
        """The counterexample for the line that is marked, or else for the first that fails."""
        (self.folder / name).write_text(source)
        check = ["--check", str(marked_line(source))] if "// fails" in source else []
        done = subprocess.run([ELLCONE, "--counterexample", "counterexample.c", *check, *flags, "--", name],
                              cwd=self.folder, capture_output=True, text=True, timeout=600)
        self.assertEqual(done.returncode, 1, done.stdout + done.stderr)
        self.assertNotIn("counterexample was", done.stderr, done.stdout)
        return (self.folder / "counterexample.c").read_text()

    def run_as_told(self, text: str) -> subprocess.CompletedProcess[str]:
        return self.shell(text.splitlines()[2].removeprefix("//"))

    def run_plainly(self) -> subprocess.CompletedProcess[str]:
        return self.shell(f"gcc -I '{ROOT}/include' harness.c counterexample.c -lm && ./a.out")

    def assert_failure(self, done: subprocess.CompletedProcess[str], place: str, message: str) -> None:
        self.assertNotEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stderr, re.escape(place) + r"\b")
        self.assertIn(message, done.stderr)
        self.assertNotIn("counterexample.c:", "".join(line for line in done.stderr.splitlines() if "warning" in line))

    def fails(self, source: str, message: str, *flags: str) -> str:
        text = self.write(source, *flags)
        self.assert_failure(self.run_as_told(text), f"harness.c:{marked_line(source)}", message)
        return text

    def assert_says(self, text: str, words: str) -> None:
        self.assertIn(words, text[:text.index("\n\n")].replace("\n//", ""))


class Kinds(Replay):
    def test_an_assertion_fails_in_any_build(self) -> None:
        source = in_main("int sum = 0;\nfor (;;) {\nsum += ellcone_int(-1, 3);\nassert(sum < 20); // fails\n}")
        self.fails(source, "Assertion `sum < 20' failed")
        self.assert_failure(self.run_plainly(), f"harness.c:{marked_line(source)}", "Assertion")
        strict = self.shell("gcc -std=c11 -Wall -Wextra -Werror -fsyntax-only counterexample.c")
        self.assertEqual(strict.stderr, "")

    def test_a_run_goes_on_past_false_assertions(self) -> None:
        loop = "int n = 0;\nfor (;;) {\nn += ellcone_int(0, 1);\n/*@ assert n < 2; */\nassert(n < 3);\n"
        self.fails(in_main(loop + "assert(n < 9); // fails\n}"), "`n < 9' failed")
        self.fails(in_main(loop + "int q = 100 / (9 - n); // fails\nassert(q);\n}"), "division by zero")

    def test_each_other_kind_fails_on_its_line(self) -> None:
        integer, real = "int n = ellcone_int(0, 40);\n", "double x = ellcone_double(0, 2);\n"
        for before, line, message in [
            (integer, "n = n * 100000000;", "signed integer overflow"),
            (integer + "int low = -n << 2;\n", "n = low << 28;", "overflows"),
            (integer, "n = 7 / n;", "division by zero"),
            (integer, "n = 7 % n;", "division by zero"),
            (integer, "n = 7 >> n;", "shift exponent"),
            (integer + "struct { int a[40], after; } s = {0};\n", "s.a[n] = 1;", "index 40 out of bounds"),
            (integer + "int a[40] = {0}, *p = a + n;\n", "*p = 1;", "stack-buffer-overflow"),
            (integer + "int *p = n ? &n : 0;\n", "n = *p;", "null pointer"),
            (integer + "int (*f)(int) = n ? twice : 0;\n", "n = f(n);", "null pointer"),
            (integer + "int *p = n ? &n : 0;\n", "memset(p, 0, sizeof n);", "null pointer"),
            (integer + "int a[60] = {0};\n", "memcpy(a, a + n, 9 * sizeof *a);", "overlap"),
            (real, "x = 1 / x;", "division by zero"),
            (real, "int8_t n = x * 100;", "outside the range"),
            (real + "double odd = NAN;\nif (odd > x) x = 0;\n", "int16_t n = x * 1e5;", "outside the range"),
            (real, "long n = lround(x * 1e19);", "FPE"),
            (real, "x = x * 1e308;", "FPE"),
            (real, "float f = x * 3e38;", "FPE"),
            (real, "x = sqrt(x - 1);", "FPE"),
            (real, "x = log(x);", "FPE"),
            (real, "x = asin(x);", "FPE"),
        ]:
            with self.subTest(line):
                self.fails(in_main(f"{before}{line} // fails", "int twice(int n) { return 2 * n; }"), message)


class Inputs(Replay):
    def test_values_are_exact(self) -> None:
        self.fails(in_main("""float f = ellcone_float(0.1f, 0.3f);
            double d = ellcone_double(-1e-310, 0.1);
            long long n = ellcone_int(INT64_MIN, 0);
            ellcone_assume(n < 0);
            assert(f < 0.3f || d < 0.1 || n > INT64_MIN); // fails"""), "Assertion")

    def test_one_call_on_many_lines_keeps_its_order(self) -> None:
        self.fails(in_main("""int a = digit(), b = digit(), c = digit();
            assert(a < 9 || b > 0 || c < 9); // fails""", "int digit(void) { return ellcone_int(0, 9); }"), "Assertion")

    def test_operands_may_be_evaluated_in_another_order(self) -> None:
        first, second = "int a = ellcone_int(0, 5);\n", "int b = ellcone_int(0, 9);\n"
        claim = "assert(b - a < 9); // fails"
        text = self.write(in_main(first + second + claim))
        (self.folder / "harness.c").write_text(in_main(second + first + claim))
        self.assert_failure(self.run_as_told(text), f"harness.c:{marked_line(in_main(first + second + claim))}",
                            "Assertion")

    def test_a_range_may_differ_at_each_call(self) -> None:
        self.fails(in_main("int n = 0;\nfor (;;) {\nn = ellcone_int(n, n + 1);\nassert(n < 300); // fails\n}"),
                   "Assertion")

    def test_a_long_run_is_a_small_file(self) -> None:
        text = self.fails(in_main("""int up = 0, down = 0;
            for (;;) {
              up += ellcone_int(0, 1);
              down = ellcone_int(-2, 0);
              assert(up + down < 200000); // fails
            }"""), "Assertion")
        self.assertLess(len(text), 6000)

    def test_it_says_when_the_inputs_run_out(self) -> None:
        source = in_main("for (;;)\nassert(ellcone_int(0, 9) < 9); // fails")
        text = self.write(source)
        (self.folder / "harness.c").write_text(source.replace("< 9", "< 10"))
        done = self.run_as_told(text)
        self.assertEqual((done.returncode, done.stderr),
                         (0, "counterexample: the inputs have run out before any check stopped the run\n"))

    def test_sv_comp(self) -> None:
        declarations = "unsigned long __VERIFIER_nondet_ulong(void); float __VERIFIER_nondet_float(void);\n"
        text = self.fails(declarations + """void __VERIFIER_assert(int), __VERIFIER_assume(int);
            int main(void) {
              unsigned long n = __VERIFIER_nondet_ulong();
              __VERIFIER_assume(n > 5);
              __VERIFIER_assert(n < 18446744073709551615u); // fails
            }""", "__VERIFIER_assert fails")
        self.assertNotIn("ellcone_", text)
        text = self.fails(INCLUDES + declarations + """void reach_error(void) { assert(0); }
            void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }
            int main(void) {
              float x = __VERIFIER_nondet_float();
              __VERIFIER_assert(x == x); // fails
            }""", "Assertion `0' failed")
        self.assertNotIn("void reach_error", text)

    def test_frama_c(self) -> None:
        self.fails(in_main("""float x = Frama_C_float_interval(-1, 2.5f);
            int n = Frama_C_interval(0, 3);
            assert(x + n < 5.25f); // fails""", '#include "__fc_builtin.h"'), "Assertion")

    def test_volatiles(self) -> None:
        self.fails(in_main("""DEVICE->control = 1;
            led = 1;
            int sum = level + DEVICE->data;
            sum += adc;
            sum += gain > 2;
            assert(sum < 127 + 65535 + 255 + 1); // fails""", """
            #define DEVICE ((volatile struct { uint32_t control; uint16_t data; } *)0xE000E010)
            static volatile int8_t level;
            extern const volatile uint8_t adc;
            extern volatile int led;
            volatile float gain;"""), "Assertion")
        self.fails(in_main("int n = count * 2; // fails", "volatile int count;"), "signed integer overflow")

    def test_a_device_that_is_only_written(self) -> None:
        self.fails(in_main("*(volatile int *)0x40001000 = 1;\nassert(ellcone_int(0, 1)); // fails"), "Assertion")


class Projects(Replay):
    def test_flags_and_further_files(self) -> None:
        (self.folder / "my headers").mkdir()
        (self.folder / "my headers/scale.h").write_text("int scale(int);\nvoid board_start(void);\n")
        (self.folder / "scale.c").write_text("""#include <assert.h>
            #include "scale.h"
            int scale(int n) { assert(n < value); return n; }
            void never_called(void) { board_start(); }""")
        text = self.write(in_main("scale(ellcone_int(0, 9));", '#include "scale.h"'),
                          "-I", "my headers", "-D", "value=(4 + 5)", "-D", "NDEBUG", "--with", "scale.c")
        self.assert_failure(self.run_as_told(text), "scale.c:3", "Assertion")

    def test_a_path_stays_text(self) -> None:
        source = in_main("assert(ellcone_int(0, 1)); // fails")
        text = self.write(source, name="-it's $(touch made) *\\\n#error.c")
        self.assert_failure(self.run_as_told(text), f"#error.c:{marked_line(source)}", "Assertion")
        self.assertFalse((self.folder / "made").exists())


class Limits(Replay):
    def test_an_annotation_does_not_fail(self) -> None:
        text = self.write(in_main("int n = ellcone_int(0, 9);\n/*@ assert n < 9; */ // fails"))
        self.assert_says(text, "an ACSL assertion is a comment")
        self.assertIn("the program has ended before any check stopped the run", self.run_as_told(text).stderr)

    def test_an_uninitialised_read_needs_valgrind(self) -> None:
        text = self.write(in_main("int n;\nif (ellcone_int(0, 1)) n = 1;\nif (n) return 0; // fails"))
        self.assert_says(text, "GCC cannot make a read of an uninitialised variable fail")
        self.assertIn("&& valgrind", text)

    def test_an_overflow_that_gcc_rewrites_is_named(self) -> None:
        text = self.write(in_main("uint16_t n = ellcone_int(0, 65535);\nn = n * n; // fails"))
        self.assert_says(text, "GCC rewrites a few integer expressions")

    def test_another_target_is_named(self) -> None:
        text = self.write(in_main("int n = ellcone_int(0, 300);\nn = n * n; // fails"), "--target", "avr")
        self.assert_says(text, "The analysis was for --target avr, and this command builds for the host")

    def test_the_programs_own_input_function_is_named(self) -> None:
        text = self.write(in_main("assert(ellcone_int(0, 1)); // fails",
                                  "long long ellcone_int(long long low, long long high) { return high; }"))
        self.assert_says(text, "The program defines ellcone_int itself")


class Corpus(Replay):
    def test_each_program_that_fails(self) -> None:
        sources = [path.read_text() for path in sorted((ROOT / "tests/corpus/c").glob("*.c"))]
        failing = [source for source in sources if "// fails" in source]
        self.assertTrue(failing)
        for source in failing:
            with self.subTest(source.splitlines()[0]):
                is_assertion = "assert(" in source.splitlines()[marked_line(source) - 1]
                self.assertLess(len(self.fails(source, "Assertion" if is_assertion else "runtime error")), 20_000)


unittest.main()
