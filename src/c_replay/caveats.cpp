#include "c_replay/caveats.hpp"

#include <set>

#include "c_replay/source_text.hpp"

namespace ellcone::c {

std::vector<std::string> caveats_of(const Translation& translation, const Recording& recording,
                                    const ReplayBuild& build, const BuildPlan& plan) {
  std::vector<std::string> caveats;
  const auto say_if = [&](bool applies, std::string text) {
    if (applies) caveats.push_back(std::move(text));
  };
  const CheckKind kind = recording.check.kind;
  say_if(kind == CheckKind::Uninitialised,
         "GCC cannot make a read of an uninitialised variable fail, so the command runs Valgrind. That "
         "reports the value only where it decides a branch, which may be on a later line or nowhere.");
  say_if(kind == CheckKind::Overflow,
         std::string("GCC rewrites a few integer expressions before it checks them, such as (int16_t)(a * "
                     "b), and they then do not fail.") +
             (plan.watches_volatiles ? "" : " With clang in place of gcc they do."));
  say_if(kind == CheckKind::Finite,
         "C computes with an infinity or a NaN, so the program comes to that line but does not fail.");
  say_if(is_annotation(translation, recording.check.origin),
         "To GCC an ACSL assertion is a comment, so the program comes to that line but does not fail. Write "
         "it as assert() to see it fail.");
  say_if(kind == CheckKind::Assertion && mentions(translation, "#define NDEBUG"),
         "An assert() does not fail where the source defines NDEBUG.");
  say_if(kind == CheckKind::Subscript && plan.watches_volatiles,
         "GCC cannot watch both volatiles and pointers, so only an index into a named array fails.");
  say_if(kind == CheckKind::Subscript && !plan.watches_volatiles,
         "An access through a pointer fails only if it lands between objects, and not in another one or in "
         "another member of its struct. A comparison of pointers into different arrays does not fail.");
  say_if(recording.reads_volatiles(),
         "A volatile gets its value just before it is read. GCC gives no such chance for a local variable or "
         "a bit-field, and Linux maps no device in the first 64 KiB of memory.");
  say_if(recording.has_bit_field,
         "This run reads a volatile bit-field, so the compiled program may go another way.");
  say_if((recording.has_nan || mentions(translation, "NAN")) && plan.traps.starts_with("FE_INVALID"),
         "A comparison with a NaN may stop the program on an earlier line.");
  say_if(
      recording.false_assertions > 0,
      "Other assertions are false first. The run goes on past them, but any other build stops at the first.");
  say_if(build.target != "host",
         "The analysis was for --target " + shell_word(build.target) +
             ", and this command builds for the host. A failure that depends on the sizes of types, or on "
             "the sign of char, needs the target's own compiler.");

  std::set<std::string> own_inputs;
  for (const InputStream& stream : recording.streams) own_inputs.insert(stream.function);
  for (const External& external : translation.externals) own_inputs.erase(external.name);
  for (const std::string& function : own_inputs) {
    say_if(!function.empty(), "The program defines " + function +
                                  " itself, and gets the values below only once that definition is removed.");
  }
  return caveats;
}

}  // namespace ellcone::c
