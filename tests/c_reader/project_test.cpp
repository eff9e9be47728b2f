// Several files, targets, and compilation databases.
#include "c_reader/reading.hpp"

namespace ellcone::c {
namespace {

std::string entry(const std::string& file, const std::string& command) {
  return R"({"directory": ")" + std::filesystem::current_path().string() + R"(/build", "file": "../)" + file +
         R"(", "command": ")" + command + " -c ../" + file + R"("})";
}

}  // namespace

TEST_F(Reader, LinksByName) {
  write("b.c",
        "int shared = 2, table[3]; static int own = 3; struct Hidden { int x; } hidden;\n"
        "int hook(void) { return own + shared; }\n"
        "__attribute__((weak)) int spare(void) { return 7; }");
  project_.with = {"b.c", "./b.c", "a.c"};
  ASSERT_EQ(
      read_text("int shared; static int own = 4; extern int table[], absent; extern struct Hidden hidden;\n"
                "__attribute__((weak)) int hook(void) { return 0; } int spare(void);\n"
                "inline int local(void) { return 8; }\n"
                "int main(void) { &shared, &own, &table, &absent, &hidden, hook(), spare(), local(); }"),
      "");
  std::string all;
  for (const Variable& each : reading_.program.variables) {
    all += (each.is_defined ? "" : "extern ") + print(*each.type) + " " + each.name +
           (each.initialiser ? "=" + print(*each.initialiser) : "") + "; ";
  }
  EXPECT_EQ(
      all,
      "i32 shared=2:i32; i32 own=4:i32; i32[3] table; extern i32 absent; struct hidden; i32 own=3:i32; ");
  const std::deque<Function>& functions = reading_.program.functions;
  EXPECT_EQ(print(functions.at(1).body.value()), "{return ([own] + [shared]);}");
  EXPECT_EQ(print(functions.at(2).body.value()), "{return 7:i32;}");
  EXPECT_EQ(print(functions.at(3).body.value()), "{return 8:i32;}");
}

TEST_F(Reader, RefusesFilesThatDisagree) {
  write("b.c",
        "float x; volatile int v; double f(void) { return 0; } void g(float a) {} long common;\n"
        "__attribute__((weak)) void w(void) {} int twice = 1; void in(void) {}");
  project_.with = {"b.c"};
  expect_trees(
      "extern int x, v; int f(void), common; void g(double); __attribute__((weak)) void w(void) {} inline "
      "void in(void) {}",
      {{"&x;", "&<'x' has two types: 'int' at a.c:1, and 'float' at b.c:1>;"},
       {"&v;", "&<'v' has two types: 'int' at a.c:1, and 'volatile int' at b.c:1>;"},
       {"&f;", "&<'f' has two types: 'int (void)' at a.c:1, and 'double (void)' at b.c:1>;"},
       {"&common;", "&<'common' has two types: 'long' at b.c:1, and 'int' at a.c:1>;"},
       {"g(1);", "<the arguments of this call do not match the definition of 'g' at b.c:1>;"},
       {"&w;",
        "&<'w' has weak definitions at a.c:1 and b.c:2, and the order of linking chooses between them>;"},
       {"&in;",
        "&<'in' has an inline definition at a.c:1 and another at b.c:2, and a compiler may use either>;"}});
  EXPECT_EQ(read_text("int twice = 1;"), "b.c:2:43: 'twice' is defined twice: here and at a.c:1\n");
}

TEST_F(Reader, KnowsTheTargets) {
  std::string text;
  for (const char* name : {"assert", "math", "string", "stdlib", "stdio", "inttypes", "limits", "float",
                           "stdbool", "ellcone", "__fc_builtin"})
    text += "#include <" + std::string(name) + ".h>\n";
  text +=
      "static_assert(INT32_MIN == -2147483648LL && (uint_fast8_t)-1 == UINT_FAST8_MAX && SIZE_MAX == "
      "(size_t)-1, \"\");\n"
      "int main(void) { char c; enum { A } e; int i; double d; void *p; int_fast8_t f; _Generic((int32_t)0, "
      "long: 1, int: 0); }";
  EXPECT_EQ(main_of(text), "i8 c;\nu32 e;\ni32 i;\nf64 d;\nptr p;\ni8 f;\n0:i32;");
  project_.target = Target::Arm;
  EXPECT_EQ(main_of(text), "u8 c;\nu8 e;\ni32 i;\nf64 d;\nptr p;\ni32 f;\n1:i32;");
  project_.target = Target::Avr;
  EXPECT_EQ(main_of(text), "i8 c;\nu16 e;\ni16 i;\nf32 d;\nptr p;\ni8 f;\n1:i16;");

  write("mine/math.h", "#define M_PI 3");
  project_.include_folders = {"mine"};
  EXPECT_EQ(main_of("#include <math.h>\nint main(void) { M_PI; }"), "3:i16;");
}

TEST_F(Reader, TakesFlagsFromADatabase) {
  write("inc/gain.h", "#define GAIN 2");
  write("build/first.h", "#define FIRST 3");
  write("build/more.rsp", "-DMORE=4");
  write("src/b.c", "");
  write("build/compile_commands.json",
        "[" + entry("far/off/c.c", "avr-gcc") + "," +
            entry("src/b.c",
                  "ccache /opt/arm-none-eabi-gcc -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard -I "
                  "../inc -DN=1 @more.rsp -include first.h -fsigned-char "
                  "-ffast-math -fno-fast-math -Ofast -O2 -ffp-contract=off -std=gnu23 -Werror "
                  "-fplugin=absent.so -MD -MF "
                  "deps.d -o b.o") +
            "]");
  project_.file = "src/test/a.c";
  const std::string text =
      "#include <gain.h>\nint main(void) { GAIN, FIRST, MORE, N; char c; long l;\n#ifdef "
      "__ARM_FEATURE_DSP\n;5;\n#endif\n}";
  EXPECT_EQ(main_of(text), "(((2:i32 , 3:i32) , 4:i32) , 1:i32);\ni8 c;\ni32 l;\n5:i32;");
  const std::string build = std::filesystem::current_path() / "build";
  EXPECT_EQ(reading_.flags,
            (std::vector<std::string>{"-I", build + "/../inc", "-D", "N=1", "-D", "MORE=4", "-include",
                                      build + "/first.h", "-fsigned-char", "-std=gnu2x"}));
  EXPECT_EQ(reading_.target, Target::Arm);
  EXPECT_EQ(reading_.program.files.back().path, "inc/gain.h");
  EXPECT_FALSE(std::filesystem::exists("deps.d") || std::filesystem::exists("build/deps.d"));

  project_ = {.file = "far/off/a.c",
              .with = {"src/b.c"},
              .definitions = {"N=9"},
              .target = Target::Host,
              .compile_commands = "build"};
  EXPECT_EQ(main_of(text), "(((2:i32 , 3:i32) , 4:i32) , 9:i32);\ni8 c;\ni64 l;");

  write("far/off/c.c", "");
  project_ = {.file = "far/off/c.c", .with = {"src/b.c"}};
  EXPECT_HAS(read_text(""), "'arm-none-eabi-gcc', for another target than far/off/c.c");
}

TEST_F(Reader, WarnsOfFusingAcrossStatements) {
  const auto warnings = [&](const std::string& command) {
    write("compile_commands.json", "[" + entry("a.c", command) + "]");
    return read_text("int main(void) {}");
  };
  for (const char* command :
       {"gcc -mfma", "arm-none-eabi-gcc -mfpu=fpv4-sp-d16 -std=gnu11", "clang -mfma -ffp-contract=fast"})
    EXPECT_HAS(warnings(command), "across statements");
  for (const char* command : {"gcc", "gcc -mfma -std=c11", "gcc -mfma -ffp-contract=off", "clang -mfma"})
    EXPECT_EQ(warnings(command), "");
}

TEST_F(Reader, RefusesADatabaseThatItCannotFollow) {
  for (const std::string command : {"gcc -ffast-math", "gcc -Ofast", "avr-gcc -mint8",
                                    "gcc -fsingle-precision-constant", "gcc @absent"}) {
    write("compile_commands.json", "[" + entry("a.c", command) + "]");
    EXPECT_HAS(read_text(""), "with '" + command.substr(command.find(' ') + 1) + "', which");
  }
  for (const char* command : {"xtensa-esp32-elf-gcc", "gcc -m32", "clang --target=riscv32", "iccarm"}) {
    write("compile_commands.json", "[" + entry("a.c", command) + "]");
    EXPECT_HAS(read_text(""), "whose sizes of types are not known");
  }
  for (const std::string& text :
       {"[" + entry("a.c", "gcc") + ",", std::string("{}"), std::string("[{}]"), std::string()}) {
    write("compile_commands.json", text);
    EXPECT_HAS(read_text(""), "cannot read compile_commands.json: ");
  }
  write("compile_commands.json", "[" + entry("a.c", "gcc -DA") + "," + entry("a.c", "gcc -DB") + "]");
  EXPECT_HAS(read_text("int main(void) {}"), "only the first is analysed");
}

}  // namespace ellcone::c
