#include "soundness/generator.hpp"

#include <fmt/core.h>

#include <random>
#include <utility>
#include <vector>

#include "soundness/assertions.hpp"
#include "soundness/rules.hpp"

namespace ellcone::soundness {
namespace {

using Names = std::vector<std::string>;

/// Every draw is in a statement of its own, so that a seed gives one program with any compiler.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed) {
    for (const Feature feature : {Guards, Growth, NonAffine, Vectors, Integers, Floats, Nesting}) {
      if (below(3) == 0) features_ |= feature;
    }
    if (below(8) == 0) features_ |= Wild;
    if (seed % 3 == 2) features_ |= Cases | Guards | Integers;
    if (has_machine_arithmetic(seed))
      features_ |= Machine | Guards | Integers | (below(2) == 0 ? Buffers : Plain);
  }

  std::string program() {
    std::string text = declarations();
    if (below(4) == 0) text += expand("$s");
    if (below(5) == 0) text += expand("$l");
    return text + expand((features_ & Cases) != 0 ? "$M" : "$m");
  }

  Arithmetic arithmetic() {
    if ((features_ & Floats) == 0 || below(4) != 0) return Arithmetic::Real;
    return below(2) == 0 ? Arithmetic::Double : Arithmetic::Float;
  }

 private:
  /// What the symbols of one rule share.
  struct Frame {
    std::size_t target = 0;
    std::size_t second = 0;
    std::string fresh;
    Names* pending = nullptr;  ///< Where `fresh` goes at the end of the line.
  };

  std::size_t below(std::size_t count) { return random_() % count; }
  const std::string& one_of(const Names& names) { return names[below(names.size())]; }

  /// A multiple of 0.01.
  std::string decimal(int lowest, int highest) {
    return fmt::format("{}", (lowest + static_cast<int>(below(highest - lowest + 1))) / 100.0);
  }

  std::string vector_of(int largest) {
    std::string text = "[";
    for (std::size_t i = 0; i < length_; ++i) text += (i > 0 ? ", " : "") + decimal(-largest, largest);
    return text + "]";
  }

  std::string matrix() {
    std::string text = "[";
    for (std::size_t i = 0; i < length_; ++i) text += (i > 0 ? ", " : "") + vector_of(length_ == 2 ? 65 : 50);
    return text + "]";
  }

  std::string declarations() {
    std::string text;
    for (std::size_t i = 2 + below(2); i > 0; --i)
      variables_.push_back(std::string(1, static_cast<char>('w' + i)));
    const Names scalars = variables_;
    // A reference takes only variables of its own type.
    if ((features_ & Machine) != 0) type_ = expand("$t");
    for (const std::string& name : scalars) text += expand(type_ + " " + name + " = $i;\n");
    if ((features_ & Vectors) != 0) {
      length_ = 2 + below(2);
      text += "const A = [" + matrix();
      text += ", " + matrix() + "];\n";
      text += expand(type_ + " v[$N + 1] = $i;\n");
      for (std::size_t i = 0; i < length_; ++i) variables_.push_back(fmt::format("v[{}]", i));
    }
    if ((features_ & Integers) != 0) {
      text += expand("int k = $j;\nint m = randint(0, $j);\n");
      integers_ = {"k", "m"};
    }
    readable_ = variables_;
    return (features_ & Machine) != 0 ? text + machine_declarations() : text;
  }

  std::string machine_declarations() {
    std::string text = expand("$G");
    integers_.insert(integers_.end(), {"p", "q", "h"});
    if (below(3) == 0) return text;
    text += expand("$F");
    features_ |= Calls;
    text += expand("$H");
    features_ |= OuterCalls;
    return text;
  }

  std::string statements(std::size_t count) {
    std::string text;
    for (; count > 0; --count) {
      const std::size_t draw = below(20);
      const bool nests = (features_ & Nesting) != 0 && loops_ < 3 && depth_ < deepest && draw < 5;
      text += expand(nests ? "$l" : loops_ > 0 && draw == 19 ? "$b" : "$s");
    }
    return text;
  }

  std::string loop_body() {
    ++loops_;
    std::string text = statements(1 + below(loops_ == 1 ? 4 : 2));
    --loops_;
    return text;
  }

  std::string by_rule(char symbol) {
    std::vector<std::string_view> choices;
    for (const std::span<const Rule> table : {rules(), machine_rules()}) {
      for (const Rule& rule : table) {
        if (rule.symbol == symbol && (rule.needs & ~features_) == 0)
          choices.insert(choices.end(), rule.weight, rule.text);
      }
    }
    const bool recursive = symbol == 's' || symbol == 'q' || symbol == 'Z';
    ++depth_;
    std::string text = expand(choices.at(recursive && depth_ > deepest ? 0 : below(choices.size())));
    --depth_;
    return text;
  }

  std::string fill(char symbol, Frame& frame) {
    switch (symbol) {
      case 'T':
        return variables_[frame.target];
      case 'S':
        return variables_[frame.second];
      case 'x':
        return one_of(readable_);
      case 'k':
        return integers_.empty() ? "1" : one_of(integers_);
      case 'I':
      case 'R':
        frame.pending = symbol == 'I' ? &integers_ : &readable_;
        return frame.fresh = fmt::format("{}{}", symbol == 'I' ? 'i' : 'r', names_++);
      case 'L':
        return frame.fresh;
      case 'Y':
        return type_;
      case 'B':
        return loop_body();
      case 'D':
        return statements(1 + below(3) / 2);
      case 'N':
        return std::to_string(length_ - 1);
      case 'V':
        return vector_of(150);
      case 'c':
        return below(8) == 0 ? decimal(90, 99) : decimal(-80, 80);
      case 'w':
        return decimal(-19, 19);
      case 'n':
        return below(3) == 0 ? fmt::format("{}", static_cast<int>(below(5)) - 2) : decimal(-200, 200);
      case 'p':
        return below(3) == 0 ? std::to_string(1 + below(3)) : decimal(1, 300);
      case 'j':
        return std::to_string(below(5));
      case 'J':
        return std::to_string(5 + below(90));
      default:
        return by_rule(symbol);
    }
  }

  std::string expand(std::string_view pattern) {
    Frame frame{below(variables_.size())};
    frame.second = (frame.target + 1 + below(variables_.size() - 1)) % variables_.size();
    const std::size_t readable = readable_.size();
    const std::size_t integers = integers_.size();
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i] == '\n' && frame.pending != nullptr)
        std::exchange(frame.pending, nullptr)->push_back(frame.fresh);
      const std::string piece = pattern[i] == '$' ? fill(pattern[++i], frame) : std::string(1, pattern[i]);
      // Two minus signs in a row would be a decrement.
      text += (text.ends_with('-') && piece.starts_with('-') && piece.size() > 1 ? " " : "") + piece;
    }
    readable_.resize(readable);
    integers_.resize(integers);
    return text;
  }

  static constexpr std::size_t deepest = 4;

  std::mt19937_64 random_;
  unsigned features_ = 0;
  std::string type_ = "$t";
  Names variables_;
  Names readable_;
  Names integers_;
  std::size_t length_ = 0;  ///< Of the vector v.
  std::size_t names_ = 0;
  std::size_t loops_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace

Sample generate(std::uint64_t seed) {
  Generator generator(seed);
  Sample sample{seed, generator.program(), generator.arithmetic()};
  sample.source = settle_assertions(sample);
  return sample;
}

}  // namespace ellcone::soundness
