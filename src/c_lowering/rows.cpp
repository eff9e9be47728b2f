// The analysis summarises a long vector that is indexed at run time by one range and one total. Three ring
// buffers in an array of structs would share those. So a vector is split into its rows if every index into it
// stays inside one known row. Until this pass an element of such a row has the row's slot and the whole's
// index.
#include <algorithm>
#include <charconv>

#include "c_lowering/code.hpp"

namespace ellcone::c {
namespace {

/// The index, less `first`. It is a sum, and mostly starts with a number.
std::string shifted(std::string_view index, std::size_t first) {
  std::size_t leading = 0;
  const char* const end = index.data() + index.size();
  const std::string_view rest(std::from_chars(index.data(), end, leading).ptr, end);
  if (first == 0) return std::string(index);
  if (leading == first && rest.starts_with(" + ")) return std::string(rest.substr(3));
  if (leading >= first && (rest.empty() || rest.starts_with(']') || rest.starts_with(" + ")))
    return std::to_string(leading - first).append(rest);
  return "-" + std::to_string(first) + " + " + std::string(index);
}

class Rows {
 public:
  Rows(const Code& code, std::vector<Slot>& slots) : slots_(slots) {
    std::set<SlotId> used;
    for (const Line& outer : code) {
      any_line(outer, [&](const Line& line) {
        for (const SlotId slot : slots_read_by(line)) used.insert(slot);
        if (line.index) used.insert(line.slot);
        return false;
      });
    }
    for (SlotId whole = 0; whole < slots.size(); ++whole) {
      const std::vector<SlotId>& rows = slots[whole].rows;
      const bool splits = !used.contains(whole) &&
                          std::ranges::any_of(rows, [&](SlotId row) { return slots[row].is_walked; });
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const std::size_t first = k * slots[rows[k]].size;
        fates_[rows[k]] = splits ? Fate{rows[k], first} : Fate{whole, 0};
        if (splits) copy_initial(whole, rows[k], first);
      }
      if (!splits) slots[whole].rows.clear();
    }
  }

  void rewrite(Code& code) const {
    if (fates_.empty()) return;
    Code done;
    for (Line& line : code) {
      for (Term* const term : {&line.value, &line.test.holds, &line.test.fails}) rewrite(*term);
      if (line.index) {
        rewrite(*line.index);
        if (const auto fate = fates_.find(line.slot); fate != fates_.end()) {
          line.slot = fate->second.slot;
          line.index->text = shifted(line.index->text, fate->second.first);
        }
      }
      rewrite(line.body);
      rewrite(line.otherwise);
      const bool fills_rows = line.kind == Line::Kind::Store && !slots_[line.slot].rows.empty();
      if (!fills_rows) {
        done.push_back(std::move(line));
        continue;
      }
      for (const SlotId row : slots_[line.slot].rows) done.emplace_back(line).slot = row;
    }
    code = std::move(done);
  }

 private:
  /// What a row's slot is replaced by, and the index in the whole of that one's first element.
  struct Fate {
    SlotId slot = 0;
    std::size_t first = 0;
  };

  void copy_initial(SlotId whole, SlotId row, std::size_t first) {
    const Contents& all = *slots_[whole].initial;
    Contents own{all.rest};
    for (auto cell = all.cells.lower_bound(first); cell != all.cells.lower_bound(first + slots_[row].size);
         ++cell)
      own.set(cell->first - first, cell->second);
    slots_[row].initial = std::make_shared<Contents>(std::move(own));
  }

  /// From the end, so that no mention is rewritten twice.
  void rewrite(Term& term) const {
    const std::vector<SlotId> mentioned = slots_in(term);
    std::size_t end = term.text.size();
    for (auto slot = mentioned.rbegin(); slot != mentioned.rend(); ++slot) {
      const auto fate = fates_.find(*slot);
      if (fate == fates_.end()) continue;
      const std::string start = slot_term(*slot).text + "[";
      const std::size_t at = term.text.rfind(start, end - 1);
      term.text = term.text.substr(0, at) + slot_term(fate->second.slot).text + "[" +
                  shifted(std::string_view(term.text).substr(at + start.size()), fate->second.first);
      end = at;
    }
  }

  std::vector<Slot>& slots_;
  std::map<SlotId, Fate> fates_;
};

}  // namespace

void split_rows(Code& code, std::vector<Slot>& slots) {
  Rows(code, slots).rewrite(code);
}

}  // namespace ellcone::c
