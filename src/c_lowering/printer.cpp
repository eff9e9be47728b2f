// Prints one statement to a line, so that a line number says where in the C a check comes from.
#include <algorithm>
#include <cctype>
#include <filesystem>

#include "c_lowering/declarations.hpp"

namespace ellcone::c {
namespace {

/// The words of .imp, and the names that a translation uses for their built-in meaning.
constexpr std::string_view taken_words =
    " and assert assume break choose const continue double else false float for havoc if inf int not or pick"
    " real skip true while from to in return void bool pi int8 int16 int32 int64 uint8 uint16 uint32 uint64"
    " rand randint abs min max clamp sqrt sin cos tan atan exp log tanh floor ceil trunc round div xor norm "
    "about ";

/// Anything but letters and digits becomes an underscore, so no text of the user's can be read as .imp.
std::string plain_name(const std::string& stem) {
  constexpr std::size_t longest = 60;
  std::string name;
  for (const char letter : stem.substr(0, longest)) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      name += letter;
    } else if (letter != '[' && letter != ']') {
      name += '_';
    }
  }
  return name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 ? "_" + name : name;
}

std::string plain_comment(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return std::isprint(static_cast<unsigned char>(letter)) == 0; }, '?');
  return text;
}

class Printer {
 public:
  Printer(const Code& code, const std::vector<Slot>& slots, Translation& translation)
      : slots_(slots), translation_(translation), declared_(place_declarations(code, slots)) {
    translation_.program = "// Translated from " + file_name(0) + " by ellcone import.\n";
  }

  void list(const Code& code, std::size_t indent) {
    for (const Line& line : code) {
      if (!declare_before(line, indent)) statement(line, indent);
    }
  }

 private:
  std::string file_name(std::size_t file) const {
    return plain_comment(std::filesystem::path(translation_.files[file].path).filename().string());
  }

  void write(std::size_t indent, const std::string& text, const Line* line = nullptr) {
    constexpr std::size_t comment_column = 72;
    std::string row =
        std::string(2 * indent, ' ') + with_names(text, [&](SlotId slot) { return names_.at(slot); });
    ++line_number_;
    if (line != nullptr) {
      const Origin& origin = line->origin;
      translation_.lines.push_back({line_number_, origin, line->checks, line->input});
      std::string source = file_name(origin.file) + ":" + std::to_string(origin.position.line);
      if (!line->comment.empty()) source = plain_comment(line->comment) + ", " + source;
      if (source != last_source_)
        row.append(std::max(comment_column, row.size() + 2) - row.size(), ' ') += "// " + source;
      last_source_ = std::move(source);
    }
    translation_.program += row + "\n";
  }

  void give_name(SlotId id) {
    const Slot& slot = slots_[id];
    const std::string stem = plain_name(slot.stem);
    std::size_t& count = counts_[stem];
    std::string name;
    do {
      name = ++count == 1 ? stem : stem + "_" + std::to_string(count);
    } while (taken_words.find(" " + name + " ") != std::string_view::npos || !used_.insert(name).second);
    if (slot.name) translation_.names.emplace_back(*slot.name).translated = name;
    names_[id] = std::move(name);
  }

  static std::string initial_value(const Slot& slot) {
    const Contents& contents = *slot.initial;
    const auto element = [&](std::size_t i) { return constant(contents.at(i).value(), slot.type).term.text; };
    if (slot.size == 1 || contents.cells.empty()) return element(0);
    std::string text = "[" + element(0);
    for (std::size_t i = 1; i < slot.size; ++i) text += ", " + element(i);
    return text + "]";
  }

  /// Returns whether the line itself has been written, as the initialiser of its variable.
  bool declare_before(const Line& line, std::size_t indent) {
    const auto found = declared_.find(&line);
    if (found == declared_.end()) return false;
    const Line place{.origin = line.origin};
    std::string last;
    for (const SlotId id : found->second) {
      const Slot& slot = slots_[id];
      give_name(id);
      const std::string head = (slot.is_table ? "const" : slot.type.name()) + " " + slot_term(id).text +
                               (slot.size > 1 ? "[" + std::to_string(slot.size) + "]" : "");
      const bool is_set_here = line.kind == Line::Kind::Store && line.slot == id && !line.index &&
                               std::ranges::count(slots_read_by(line), id) == 0;
      if (is_set_here) {
        last = head + " = " + line.value.text + ";";
      } else {
        write(indent, head + " = " + initial_value(slot) + ";", &place);
      }
    }
    if (!last.empty()) write(indent, last, &line);
    return !last.empty();
  }

  void branches(const Line& first, std::size_t indent) {
    const Line* line = &first;
    for (std::string start = "if (";; start = "} else if (", line = line->otherwise.data()) {
      write(indent, start + line->test.holds.text + ") {", line);
      list(line->body, indent + 1);
      const Code& rest = line->otherwise;
      if (rest.size() != 1 || rest.front().kind != Line::Kind::If || declared_.contains(rest.data())) break;
    }
    if (!line->otherwise.empty()) write(indent, "} else {");
    list(line->otherwise, indent + 1);
    write(indent, "}");
  }

  void statement(const Line& line, std::size_t indent) {
    const std::string target = slot_term(line.slot).text + (line.index ? "[" + line.index->text + "]" : "");
    switch (line.kind) {
      case Line::Kind::Store:
        return write(indent, target + " = " + line.value.text + ";", &line);
      case Line::Kind::Havoc:
        return write(indent, "havoc " + target + ";", &line);
      case Line::Kind::Assert:
        return write(indent, "assert(" + line.test.holds.text + ");", &line);
      case Line::Kind::Assume:
        return write(indent, "assume(" + line.test.holds.text + ");", &line);
      case Line::Kind::Break:
        return write(indent, "break;", &line);
      case Line::Kind::If:
        return branches(line, indent);
      case Line::Kind::Loop:
        write(indent, "while (" + line.test.holds.text + ") {", &line);
        break;
      case Line::Kind::Block:
        write(indent, "{", &line);
        break;
      case Line::Kind::Jump:
        throw std::logic_error("a jump has no label");
    }
    list(line.body, indent + 1);
    write(indent, "}");
  }

  const std::vector<Slot>& slots_;
  Translation& translation_;
  std::map<const Line*, std::vector<SlotId>> declared_;
  std::map<SlotId, std::string> names_;
  std::map<std::string, std::size_t> counts_;
  std::set<std::string> used_;
  int line_number_ = 1;
  std::string last_source_;
};

}  // namespace

void print(const Code& code, const std::vector<Slot>& slots, Translation& translation) {
  Printer(code, slots, translation).list(code, 0);
}

}  // namespace ellcone::c
