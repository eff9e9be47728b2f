// Each operation holds points drawn from the edges of its inputs. Membership is decided exactly.
#include "domain/cones.hpp"
#include "domain/ellipsoid.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

class Property : public testing::Test {
 protected:
  /// Runs `check` on cones of each small size, which share a shape half of the time.
  template <class Check>
  void for_each_case(int rounds, const Check& check) {
    for (int round = 0; round < rounds; ++round) {
      SCOPED_TRACE(round);
      const std::size_t size = 1 + round % 3;
      const auto counters = static_cast<std::size_t>(random.integer(1, 3));
      const Shape shared = random_shape(random, size);
      std::vector<Cone> cones(random.integer(2, 5));
      for (Cone& cone : cones) {
        cone = random_cone(random, round % 2 == 0 ? shared : random_shape(random, size), counters);
      }
      check(cones);
    }
  }

  Shift random_shift(std::size_t size) {
    return {random.vector(size), {{0, random.vector(size)}}, random.matrix(random.integer(0, 3), size)};
  }

  void expect_holds_image(const Cone& result, const Cone& cone, const SparseMatrix& map, const Shift& shift) {
    for (int draw = 0; draw < 16; ++draw) {
      Point point = edge_point(random, cone);
      point.variables = multiply(map, point.variables) + shift.offset;
      for (const auto& [counter, column] : shift.counter_columns) {
        point.variables.add_scaled(column, point.counters[counter]);
      }
      for (const SparseVector& generator : shift.generators) {
        point.variables.add_scaled(generator, random.coin() ? 1 : -1);
      }
      EXPECT_TRUE(contains(result, point));
    }
  }

  Random random{7};
};

TEST_F(Property, Join) {
  for_each_case(120, [&](const std::vector<Cone>& cones) {
    const Cone joined = join(cones).value();
    for (const Cone& cone : cones) {
      EXPECT_TRUE(holds_samples(random, joined, cone));
      EXPECT_TRUE(includes(joined, cone));
    }
  });
}

TEST_F(Property, Cover) {
  for_each_case(90, [&](const std::vector<Cone>& cones) {
    Cone frame = cones[0];
    for (Axis& axis : frame.axes) axis.base_level = -1;
    Cone covering = cover(frame, cones).value();
    EXPECT_EQ(covering.centre, frame.centre);
    for (const Cone& cone : cones) EXPECT_TRUE(holds_samples(random, covering, cone));
  });
}

TEST_F(Property, WideningInEachPhase) {
  for_each_case(120, [&](std::vector<Cone> cones) {
    if (random.integer(0, 3) > 0) {
      for (Axis& axis : cones[0].axes) axis.base_level = -1;
    }
    WideningSequence sequence;
    for (int step = 0; step < 5; ++step) {
      const Widening widening = sequence.next(cones[0], cones[1]).value();
      if (step % 4 != 0) continue;
      for (const Cone& cone : {cones[0], cones[1]}) {
        EXPECT_TRUE(holds_samples(random, widening.widened, cone));
        EXPECT_TRUE(includes(widening.widened, cone));
        Cone base = cone;
        for (Axis& axis : base.axes) axis = {axis.counter, axis.base_level, false, 0, {}};
        EXPECT_TRUE(holds_samples(random, widening.helper, base));
      }
    }
  });
}

TEST_F(Property, InclusionIsNeverClaimedPastAPointOutside) {
  int accepted = 0;
  int refused = 0;
  for_each_case(150, [&](const std::vector<Cone>& cones) {
    Cone outer = join(cones).value();
    outer.radius *= 1 - random.number(0, 1) / 8;
    outer.axes[0].slope *= 1 - random.number(0, 1) / 8;
    for (const Cone& inner : cones) {
      const bool claimed = includes(outer, inner);
      ++(claimed ? accepted : refused);
      EXPECT_TRUE(!claimed || holds_samples(random, outer, inner));
    }
  });
  EXPECT_GT(accepted, 100);
  EXPECT_GT(refused, 100);
}

TEST_F(Property, Images) {
  for_each_case(90, [&](const std::vector<Cone>& cones) {
    const Cone& cone = cones[0];
    const auto rows = static_cast<std::size_t>(random.integer(1, 3));
    const SparseMatrix map = multiply(random.matrix(rows, 2), random.matrix(2, cone.shape->size()));
    const Shift shift = random_shift(rows);
    const LinearPart linear = LinearPart::certified(map, cone.shape, random_shape(random, rows)).value();
    expect_holds_image(image(cone, linear, shift), cone, map, shift);
    expect_holds_image(affine_image(cone, map, {shift.offset}, ten_to(-6)).value(), cone, map,
                       {shift.offset});

    const auto last = static_cast<Index>(cone.shape->size() - 1);
    expect_holds_image(project(cone, {&last, 1}).value(), cone, {SparseVector::unit(last)}, {});
  });
}

TEST_F(Property, AddingAndMovingACounter) {
  for_each_case(30, [&](const std::vector<Cone>& cones) {
    Point point = edge_point(random, cones[0]);
    point.counters.emplace_back(5);
    point.counters[0] -= 3;
    EXPECT_TRUE(contains(increment_counter(add_counter(cones[0], 9, 5), 0, -3), point));
  });
}

TEST_F(Property, RemovingACounter) {
  int checked = 0;
  for_each_case(300, [&](const std::vector<Cone>& cones) {
    const Cone& cone = cones[0];
    const Axis& axis = cone.axes.back();
    CounterBounds bounds = between(random.integer(-2, 2), random.integer(-2, 9));
    for (Var other = 0; other < axis.counter; ++other) {
      bounds.low.terms.add(other, random.integer(0, 1));
      bounds.high->terms.add(other, random.integer(0, 2));
    }
    const Cone result = remove_counter(cone, axis.counter, bounds).value();
    for (int draw = 0; draw < 16; ++draw) {
      std::vector<Rational> counters = edge_point(random, cone).counters;
      const auto value_of = [&](const LinearForm& form) -> Rational {
        return form.constant + dot(form.terms, vector_of(counters));
      };
      const Range allowed = meet({value_of(bounds.low), value_of(bounds.high.value())},
                                 {axis.base_level, axis.extrapolated ? Limit() : axis.base_level});
      if (allowed.empty()) continue;
      counters.back() = (random.coin() ? allowed.low : allowed.high).value();
      EXPECT_TRUE(contains(result, edge_point(random, cone, counters)));
      ++checked;
    }
  });
  EXPECT_GT(checked, 1000);
}

TEST_F(Property, Product) {
  for_each_case(60, [&](const std::vector<Cone>& cones) {
    const Cone& first = cones[0];
    Cone second = random_cone(random, random_shape(random, 2), first.axes.size());
    for (std::size_t i = 0; i < first.axes.size(); ++i) second.axes[i].base_level = first.axes[i].base_level;
    const Cone both = product(first, second).value();
    for (int draw = 0; draw < 16; ++draw) {
      std::vector<Rational> counters = edge_point(random, first).counters;
      for (std::size_t i = 0; i < counters.size(); ++i) {
        if (!second.axes[i].extrapolated) counters[i] = second.axes[i].base_level;
      }
      Point point = edge_point(random, first, counters);
      for (const auto& [index, value] : edge_point(random, second, counters).variables) {
        point.variables.add(index + static_cast<Index>(first.shape->size()), value);
      }
      EXPECT_TRUE(contains(both, point));
    }
    EXPECT_FALSE(product(first, increment_counter(second, 0, 1)));
  });
}

TEST_F(Property, UnionAndBoundedInput) {
  for_each_case(36, [&](std::vector<Cone> cones) {
    for (Cone& cone : cones) cone.axes.clear();
    const Cone all = least_volume_union(cones).value();
    for (const Cone& cone : cones) EXPECT_TRUE(holds_samples(random, all, cone));

    const std::size_t size = all.shape->size();
    const SparseMatrix vertices = random.matrix(3, size);
    const Cone disturbed = add_bounded_input(cones[0], vertices).value();
    for (const SparseVector& vertex : vertices) {
      expect_holds_image(disturbed, cones[0], identity_matrix(size), {vertex});
    }
  });
}

TEST_F(Property, TheSequenceSettlesOnSwitchedContractions) {
  for_each_case(45, [&](const std::vector<Cone>& cones) {
    const Shape& shape = cones[0].shape;
    std::vector<std::pair<LinearPart, Shift>> modes;
    for (int mode = 0; mode < 2; ++mode) {
      const SparseMatrix map = plus_identity(random.matrix(shape->size(), shape->size()), 3);
      const Rational factor =
          round_decimal((1 - ten_to(-random.integer(1, 4))) / self_map(map, shape).gain(), 6, Rounding::Down);
      modes.emplace_back(self_map(scaled(factor, map), shape), Shift{random.vector(shape->size())});
    }
    Cone cone = add_counter({shape, cones[0].centre, cones[0].radius, {}}, 0, 0);
    for (WideningSequence sequence;;) {
      const Cone next = join(std::vector{iteration(cone, modes[0].first, modes[0].second),
                                         iteration(cone, modes[1].first, modes[1].second)})
                            .value();
      if (includes(cone, next)) break;
      const std::optional<Widening> widening = sequence.next(cone, next);
      ASSERT_TRUE(widening);
      cone = widening.value().widened;
    }
    Point point = edge_point(random, cone, {0});
    for (int step = 0; step < 10; ++step) {
      const auto& [linear, shift] = modes[random.integer(0, 1)];
      point = {linear.apply(point.variables) + shift.offset, {step + 1}};
      EXPECT_TRUE(contains(cone, point));
    }
  });
}

}  // namespace
}  // namespace ellcone::domain
