#include "check/check.hpp"

#include "cfg/lowering.hpp"
#include "check/claims.hpp"
#include "check/json_reader.hpp"
#include "syntax/parse.hpp"

namespace ellcone::check {

Result check(std::string_view source_bytes, std::string_view certificate,
             std::optional<std::uint64_t> work_limit) {
  constexpr std::uint64_t base_work = 10'000'000'000;
  constexpr std::uint64_t work_per_byte = 50'000;
  try {
    if (certificate.size() > max_certificate_bytes) {
      throw Malformed("it is larger than the limit of " + std::to_string(max_certificate_bytes >> 20U) +
                      " MiB");
    }
    const Certificate parts = read_certificate(certificate);
    syntax::Program program = syntax::parse(syntax::decode(source_bytes), parts.claims.real_as);
    Work work(work_limit.value_or(base_work + work_per_byte * certificate.size()));
    const cfg::Graph graph =
        cfg::lower(program, parts.format == 1 ? cfg::RoundingModel::Format1 : cfg::RoundingModel::Current);
    return confirm(program, graph, parts, work);
  } catch (const Refusal& refusal) {
    return {Outcome::Refused, refusal.what()};
  } catch (const Malformed& error) {
    return {Outcome::Malformed, error.what()};
  } catch (const InputError& error) {
    const auto [line, column] = error.diagnostic().position;
    const std::string place = "line " + std::to_string(line) + ", column " + std::to_string(column) + ": ";
    return {Outcome::BadSource, (line > 0 ? place : "") + error.what()};
  }
}

}  // namespace ellcone::check
