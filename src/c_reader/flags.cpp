#include "c_reader/flags.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Triple.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Host.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>

namespace ellcone::c::reader {
namespace {

bool matches(llvm::StringRef word, const std::string& pattern) {
  return llvm::Regex("^(" + pattern + ")$").match(word);
}

std::optional<Target> target_of_triple(llvm::StringRef name) {
  const llvm::Triple triple(llvm::Triple::normalize(name));
  const llvm::Triple host(llvm::sys::getProcessTriple());
  if (triple.getArch() == llvm::Triple::avr) return Target::Avr;
  if ((triple.isARM() || triple.isThumb()) && triple.getOS() == llvm::Triple::UnknownOS) return Target::Arm;
  if (triple.getArch() == host.getArch() && triple.getOS() == host.getOS() && !triple.isX32())
    return Target::Host;
  return std::nullopt;
}

/// A cross compiler is named for its triple, as in arm-none-eabi-gcc-12.
std::optional<Target> target_of_compiler(llvm::StringRef name) {
  llvm::SmallVector<llvm::StringRef, 4> parts;
  if (!llvm::Regex("^((.+)-)?(gcc|cc|clang|c89|c99)(-[0-9.]+)?(\\.exe)?$").match(name, &parts))
    return std::nullopt;
  return parts[2].empty() ? Target::Host : target_of_triple(parts[2]);
}

/// The words, without the wrappers that hand a flag to one stage of the compiler.
std::vector<llvm::StringRef> unwrapped(const std::vector<std::string>& words) {
  std::vector<llvm::StringRef> result;
  for (llvm::StringRef word : words) {
    if (word.consume_front("-Wp,")) {
      llvm::SmallVector<llvm::StringRef, 4> parts;
      word.split(parts, ',');
      result.insert(result.end(), parts.begin(), parts.end());
    } else if (word != "-Xclang" && word != "-Xpreprocessor" &&
               !(result.empty() && matches(llvm::sys::path::filename(word), "s?ccache|distcc|icecc"))) {
      result.push_back(word);
    }
  }
  return result;
}

class FlagReader {
 public:
  FlagReader(const std::vector<std::string>& words, std::string folder)
      : words_(unwrapped(words)), folder_(std::move(folder)) {}

  Flags read() {
    if (words_.empty()) return flags_;
    flags_.machine = llvm::sys::path::filename(words_[0], llvm::sys::path::Style::windows);
    flags_.target = target_of_compiler(flags_.machine);
    const bool is_clang = llvm::StringRef(flags_.machine).contains("clang");
    for (at_ = 1; at_ < words_.size(); ++at_) {
      if (!read_preprocessor_flag() && !read_machine_flag()) read_language_flag(words_[at_]);
    }
    flags_.fuses_freely = fuses_freely(is_clang);
    // For ARM, Clang gives each enum a whole `int`, where GCC gives it the smallest type that will do.
    if (is_clang && flags_.target == Target::Arm)
      flags_.arguments.insert(flags_.arguments.begin(), "-fno-short-enums");
    return flags_;
  }

 private:
  /// That is GCC's default outside the ISO modes, on a processor that has a fused multiply-add.
  bool fuses_freely(bool is_clang) const {
    bool has_instruction = false;
    bool is_default = !is_clang;
    std::optional<bool> is_asked;
    for (const llvm::StringRef word : words_) {
      if (word.startswith("-ffp-contract=")) is_asked = word.endswith("fast");
      if (word == "-ansi" || word.contains("-std=")) is_default = !is_clang && word.contains("gnu");
      if (word.startswith("-m") &&
          matches(word, "-mfma|-march=(native|x86-64-v[34])|-mfpu=(fpv|fp-armv8|.*vfpv4).*"))
        has_instruction = true;
    }
    return has_instruction && is_asked.value_or(is_default);
  }

  /// The value of the present word if it is this flag. It follows `joint`, or is the next word.
  std::optional<std::string> value_of(llvm::StringRef flag, llvm::StringRef joint = "") {
    llvm::StringRef word = words_[at_];
    if (!word.consume_front(flag)) return std::nullopt;
    if (word.empty()) return at_ + 1 < words_.size() ? std::optional(words_[++at_].str()) : std::nullopt;
    return word.consume_front(joint) ? std::optional(word.str()) : std::nullopt;
  }

  std::string absolute(const std::string& path) const {
    llvm::SmallString<256> result(path);
    llvm::sys::fs::make_absolute(folder_, result);
    return std::string(result);
  }

  bool pass(std::initializer_list<std::string> arguments) {
    flags_.arguments.insert(flags_.arguments.end(), arguments);
    return true;
  }

  bool read_preprocessor_flag() {
    if (value_of("-include-pch")) return true;
    for (const char* flag : {"-D", "-U"}) {
      if (const auto value = value_of(flag)) return pass({flag, *value});
    }
    for (const char* flag : {"-I", "-isystem", "-iquote", "-idirafter"}) {
      if (const auto value = value_of(flag)) return pass({flag, absolute(*value)});
    }
    for (const char* flag : {"-include", "-imacros"}) {
      auto value = value_of(std::string("-") + flag, "=");
      if (!value) value = value_of(flag);
      if (!value) continue;
      // A file that is not in the compiler's folder is looked for as a header is. Clang's driver is passed
      // by, since it would take a precompiled header in the file's place.
      const std::string path = absolute(*value);
      return pass({"-Xclang", flag, "-Xclang", llvm::sys::fs::exists(path) ? path : *value});
    }
    return false;
  }

  bool read_machine_flag() {
    const llvm::StringRef word = words_[at_];
    auto triple = value_of("--target", "=");
    if (!triple) triple = value_of("-target", "=");
    if (triple) {
      flags_.target = target_of_triple(*triple);
      flags_.machine = "--target=" + *triple;
    } else if (word == "-m16" || word == "-m32" || word == "-mx32") {
      flags_.target.reset();
      flags_.machine += " " + word.str();
    } else if (word.startswith("-m") && flags_.target != Target::Host &&
               matches(word, "-mcpu=cortex-.*|-mfpu=(fp|vfp|neon).*|-mfloat-abi=.*|-mmcu=.*")) {
      flags_.processor.push_back(word.str());  // These choose the macros by which a header knows the chip.
    } else {
      return false;
    }
    return true;
  }

  void read_language_flag(llvm::StringRef word) {
    if (word.startswith("--std=")) word = word.drop_front();
    if (word.startswith("-std=")) {
      pass({word.endswith("23") ? word.drop_back().str() + "x" : word.str()});  // Clang 14 says c2x.
    } else if (word == "-ansi" || (word.startswith("-f") && passed_.match(word))) {
      pass({word.str()});
    } else if (word.endswith("signed-bitfields")) {
      flags_.unsigned_bit_fields = word == "-funsigned-bitfields" || word == "-fno-signed-bitfields";
    } else if (word.startswith("@") || breaks_arithmetic(word.str())) {
      flags_.refused.push_back(word.str());
    } else if (word.startswith("-O")) {
      llvm::erase_value(flags_.refused, "-Ofast");
    } else if (word.consume_front("-fno-")) {
      llvm::erase_value(flags_.refused, "-f" + word.str());
    }
  }

  const llvm::Regex passed_{
      "^-f(no-)?((un)?signed-char|short-enums|short-wchar|pack-struct(=[0-9]+)?|gnu89-inline|ms-extensions)"
      "$"};

  std::vector<llvm::StringRef> words_;
  std::string folder_;
  std::size_t at_ = 0;
  Flags flags_;
};

}  // namespace

bool breaks_arithmetic(const std::string& flag) {
  static const llvm::Regex flags{
      "^(-Ofast|-f(fast-math|unsafe-math-optimizations|associative-math|reciprocal-math|finite-math-only|"
      "no-honor-(nans|infinities)|approx-func|single-precision-constant|short-double|fp-model=fast|"
      "denormal-fp-math=p.*)|-m(int8|double=64|fpmath=.*(387|both).*|daz-ftz|long-double-.*))$"};
  return flags.match(flag);
}

Flags read_flags(const std::vector<std::string>& words, const std::string& folder) {
  return FlagReader(words, folder).read();
}

}  // namespace ellcone::c::reader
