// Random stable filters against the absolute sum of their impulse response, which is their true bound.
#include <fmt/format.h>

#include <numbers>
#include <random>

#include "api/programs.hpp"

namespace ellcone::testing {
namespace {

using Row = std::vector<double>;

/// x <- a x + b u, where the last column of each row is b.
struct Filter {
  std::vector<Row> rows;
  std::size_t output = 0;
};

class FilterMaker {
 public:
  explicit FilterMaker(unsigned seed) : random_(seed), order_(1 + seed % 10), reaches_edge_(seed % 4 == 0) {}

  Filter direct() {
    Row denominator{1};
    for (const Row& section : sections()) {
      Row product(denominator.size() + section.size());
      for (std::size_t i = 0; i < denominator.size(); ++i) {
        product[i] += denominator[i];
        for (std::size_t j = 0; j < section.size(); ++j) product[i + j + 1] -= denominator[i] * section[j];
      }
      denominator = product;
    }
    Filter filter = empty();
    for (std::size_t k = 0; k < order_; ++k) filter.rows[0][k] = -denominator[k + 1];
    for (std::size_t k = 1; k < order_; ++k) filter.rows[k][k - 1] = 1;
    filter.rows[0][order_] = scale();
    return filter;
  }

  Filter cascade() {
    Filter filter = empty();
    Row input(order_ + 1);
    input[order_] = scale();
    std::size_t first = 0;
    for (const Row& section : sections()) {
      for (std::size_t k = 0; k < section.size(); ++k) input[first + k] += section[k];
      filter.rows[first] = input;  // each section takes the new output of the one before
      if (section.size() == 2) filter.rows[first + 1][first] = 1;
      filter.output = first;
      first += section.size();
    }
    return filter;
  }

  Filter state_space() {
    Filter filter = cascade();
    for (std::size_t round = 0; round < 3 * order_ && order_ > 1; ++round) {  // shears, which keep the poles
      const std::size_t i = random_() % order_;
      const std::size_t j = (i + 1 + random_() % (order_ - 1)) % order_;
      const double factor = uniform(-1, 1);
      for (std::size_t k = 0; k <= order_; ++k) filter.rows[i][k] += factor * filter.rows[j][k];
      for (Row& row : filter.rows) row[j] -= factor * row[i];
    }
    for (std::size_t i = 0; i < order_; ++i) {
      const double unit = scale();
      for (double& entry : filter.rows[i]) entry *= unit;
      for (Row& row : filter.rows) row[i] /= unit;
    }
    return filter;
  }

 private:
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / 0x1p32;
  }
  double scale() { return std::pow(10, uniform(-6, 6)); }
  Filter empty() const { return {std::vector<Row>(order_, Row(order_ + 1))}; }

  /// The feedback coefficients of each real pole or conjugate pair.
  std::vector<Row> sections() {
    std::vector<Row> result;
    for (std::size_t left = order_; left > 0; left -= result.back().size()) {
      const double radius = reaches_edge_ && result.empty() ? 0.999 : 1 - std::pow(10, uniform(-3, -0.1));
      if (left == 1 || random_() % 5 == 0) {
        result.push_back({random_() % 4 == 0 ? -radius : radius});
      } else {
        result.push_back({2 * radius * std::cos(uniform(0.01, std::numbers::pi)), -radius * radius});
      }
    }
    return result;
  }

  std::mt19937 random_;
  std::size_t order_;
  bool reaches_edge_;
};

std::string program_of(const Filter& filter) {
  std::vector<std::string> rows;
  Row input;
  for (const Row& row : filter.rows) {
    rows.push_back(fmt::format("[{}]", fmt::join(row.begin(), row.end() - 1, ", ")));
    input.push_back(row.back());
  }
  return fmt::format(
      "const A = [{}], B = [{}];\nreal x[{}] = 0;\nwhile (true) {{ real u = rand(-1, 1); x = A*x + B*u; }}\n",
      fmt::join(rows, ",\n"), fmt::join(input, ", "), input.size());
}

double absolute_sum(const Filter& filter) {
  const std::size_t order = filter.rows.size();
  std::vector<long double> state(order);
  std::vector<long double> next(order);
  for (std::size_t i = 0; i < order; ++i) state[i] = filter.rows[i][order];
  long double sum = 0;
  for (int iteration = 0; iteration < 25'000; ++iteration) {
    sum += std::abs(state[filter.output]);
    for (std::size_t i = 0; i < order; ++i) {
      next[i] = 0;
      for (std::size_t j = 0; j < order; ++j) next[i] += filter.rows[i][j] * state[j];
      if (std::abs(next[i]) < 1e-200L) next[i] = 0;  // subnormals are slow
    }
    state.swap(next);
  }
  return static_cast<double>(sum);
}

TEST(Filters, AreWithinAPercentOfTheirTrueBound) {
  int within = 0;
  std::string misses;
  for (unsigned seed = 0; seed < 100; ++seed) {
    FilterMaker maker(seed);
    const Filter filter = seed % 3 == 0   ? maker.direct()
                          : seed % 3 == 1 ? maker.cascade()
                                          : maker.state_space();
    const double truth = absolute_sum(filter);
    const auto [low, high] =
        range_of(analysed(program_of(filter)).loops.at(0).bounds, fmt::format("x[{}]", filter.output));
    // The program's decimals differ from these doubles in the last place, which a sharp resonance magnifies.
    EXPECT_GE(std::min(high, -low), truth * (1 - 1e-5)) << program_of(filter);
    const bool is_tight = std::max(high, -low) <= 1.01 * truth;
    within += is_tight ? 1 : 0;
    if (!is_tight) misses += fmt::format("seed {}, ratio {}:\n{}", seed, high / truth, program_of(filter));
  }
  RecordProperty("within", within);
  EXPECT_GE(within, 98) << misses;
}

}  // namespace
}  // namespace ellcone::testing
