#include "report/baseline.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "report/ends.hpp"
#include "report/matching.hpp"
#include "report/movement.hpp"
#include "report/names.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

using ChangeKind = Change::Kind;

template <typename Item, typename Key>
std::vector<std::string> keys(const std::vector<Item>& items, const Key& key) {
  std::vector<std::string> result;
  result.reserve(items.size());
  for (const Item& item : items) result.push_back(std::invoke(key, item));
  return result;
}

std::string end_text(const VariableBound& bound, Side side) {
  if (std::string end = proved_end(bound, side); !end.empty()) return end;
  const std::string& formula = side == Side::Below ? bound.low_formula : bound.high_formula;
  return formula.empty() ? "none" : formula;
}

/// Stays the same when a project's folders move.
std::string file_key(const std::string& file) {
  return std::filesystem::path(file).filename().string() + "\n";
}

/// A loop's head or the exit, as a change names it.
struct Where {
  std::string words;
  Position position;
  std::string file;
};

/// The changes in one file.
class Comparison {
 public:
  Comparison(const FileReport& before, const FileReport& now, double tolerance)
      : before_(before), now_(now), tolerance_(tolerance) {}

  std::vector<Change> all() {
    if (before_.method != now_.method)
      note(fmt::format("the method is {}, and was {}", name_of(now_.method), name_of(before_.method)));
    if (before_.real_as != now_.real_as) {
      note(fmt::format("real is read as {}, and was read as {}", name_of(now_.real_as),
                       name_of(before_.real_as)));
    }
    checks();
    loops();
    if (before_.status == Status::Analysed) place(before_.exit, now_.exit, {"the exit"});
    return std::move(changes_);
  }

 private:
  void note(const std::string& message, const Where& where = {}) {
    changes_.push_back({ChangeKind::Note, now_.path, where.position, "", message, nullptr, where.file});
  }

  void check(const CheckReport* before, const CheckReport& now) {
    const bool was_settled = before == nullptr || is_settled(before->verdict);
    if (before == nullptr ? is_settled(now.verdict) : before->verdict == now.verdict) return;
    ChangeKind kind = ChangeKind::Note;
    if (was_settled != is_settled(now.verdict))
      kind = was_settled ? ChangeKind::Regression : ChangeKind::Improvement;
    const std::string past = before == nullptr ? "new" : fmt::format("was {}", name_of(before->verdict));
    changes_.push_back({kind, now_.path, now.position, claim(now),
                        fmt::format("{}: {}, now {}", claim(now), past, name_of(now.verdict)), &now,
                        now.file});
  }

  void checks() {
    Matching matching(now_.checks.size());
    const auto distance = [&](std::size_t old_item, std::size_t new_item) -> std::size_t {
      return before_.checks[old_item].verdict == now_.checks[new_item].verdict ? 0 : 1;
    };
    const auto in_file = [](const CheckReport& each) { return file_key(each.file) + claim(each); };
    match_in_order(keys(before_.checks, in_file), keys(now_.checks, in_file), distance, matching);
    // A function may have moved to another file.
    match_in_order(keys(before_.checks, claim), keys(now_.checks, claim), distance, matching);
    for (std::size_t i = 0; i < matching.size(); ++i) {
      check(matching[i] ? &before_.checks[*matching[i]] : nullptr, now_.checks[i]);
    }
    for (const std::size_t i : unmatched(before_.checks.size(), matching)) {
      const CheckReport& gone = before_.checks[i];
      note(fmt::format("{}: was {} at {}, now gone", claim(gone), name_of(gone.verdict),
                       line_in(gone.file, gone.position.line)));
    }
  }

  void bound(const VariableBound& before, const VariableBound& now, const Where& where) {
    // In the order of Movement.
    constexpr auto words =
        std::to_array<const char*>({"", "widened", "lost", "narrowed", "gained", "changed"});
    constexpr std::array kinds = {ChangeKind::Note,        ChangeKind::Regression,  ChangeKind::Regression,
                                  ChangeKind::Improvement, ChangeKind::Improvement, ChangeKind::Note};
    for (const Side side : {Side::Below, Side::Above}) {
      const auto moved = static_cast<std::size_t>(movement(before, now, side, tolerance_));
      if (moved == 0) continue;
      const std::string subject =
          fmt::format("{} bound of {} at {}", side == Side::Below ? "lower" : "upper", now.name, where.words);
      changes_.push_back({kinds.at(moved), now_.path, where.position, subject,
                          fmt::format("{} {}: was {}, now {}", subject, words.at(moved),
                                      end_text(before, side), end_text(now, side)),
                          nullptr, where.file});
    }
  }

  /// A loop's head or the exit.
  template <typename Place>
  void place(const Place& before, const Place& now, const Where& where) {
    if (before.reachable != now.reachable) {
      note(where.words + (now.reachable ? " was unreachable, and may now be reached" : " is now unreachable"),
           where);
    }
    if (!before.reachable || !now.reachable) return;
    std::map<std::string, const VariableBound*> left;
    for (const VariableBound& old_bound : before.bounds) left[old_bound.name] = &old_bound;
    for (const VariableBound& new_bound : now.bounds) {
      if (const auto found = left.extract(new_bound.name)) bound(*found.mapped(), new_bound, where);
    }
    for (const auto& [name, gone] : left) note(fmt::format("{} at {} is gone", name, where.words), where);
  }

  void loops() {
    const auto distance = [&](std::size_t old_item, std::size_t new_item) {
      Comparison trial(before_, now_, tolerance_);
      trial.place(before_.loops[old_item], now_.loops[new_item], {});
      return trial.changes_.size();
    };
    Matching matching(now_.loops.size());
    const auto match_by = [&](const auto& key) {
      match_in_order(keys(before_.loops, key), keys(now_.loops, key), distance, matching);
    };
    match_by([](const LoopReport& loop) { return file_key(loop.file) + loop.text; });
    match_by(&LoopReport::text);
    // An edited header is just when bounds move, so a file's remaining loops are paired by order alone.
    match_by([](const LoopReport& loop) { return file_key(loop.file); });
    for (std::size_t i = 0; i < matching.size(); ++i) {
      const LoopReport& loop = now_.loops[i];
      if (matching[i])
        place(before_.loops[*matching[i]], loop, {"`" + loop.text + "`", loop.position, loop.file});
    }
    for (const std::size_t i : unmatched(before_.loops.size(), matching)) {
      note(fmt::format("`{}` at {} is gone", before_.loops[i].text,
                       line_in(before_.loops[i].file, before_.loops[i].position.line)));
    }
  }

  const FileReport& before_;
  const FileReport& now_;
  double tolerance_;
  std::vector<Change> changes_;
};

}  // namespace

std::vector<Change> compare(const std::vector<FileReport>& baseline, const std::vector<FileReport>& files,
                            double tolerance) {
  const Matching matching = match_paths(keys(baseline, &FileReport::path), keys(files, &FileReport::path));
  std::vector<Change> changes;
  const auto note = [&](const std::string& path, const std::string& message) {
    changes.push_back({ChangeKind::Note, path, {}, "", message});
  };
  for (std::size_t i = 0; i < files.size(); ++i) {
    const FileReport& file = files[i];
    if (file.status != Status::Analysed) continue;
    const FileReport nothing{
        .path = file.path, .status = Status::BadInput, .real_as = file.real_as, .method = file.method};
    const FileReport& before = matching[i] ? baseline[*matching[i]] : nothing;
    if (!matching[i]) note(file.path, "this file is new");
    if (std::filesystem::path(before.path).filename() != std::filesystem::path(file.path).filename()) {
      note(file.path, "compared with " + before.path + ", which is gone from this run");
    }
    const std::vector<Change> found = Comparison(before, file, tolerance).all();
    changes.insert(changes.end(), found.begin(), found.end());
  }
  for (const std::size_t i : unmatched(baseline.size(), matching)) {
    note(baseline[i].path, "this file is in the baseline, but gone from this run");
  }
  return changes;
}

}  // namespace ellcone::report
