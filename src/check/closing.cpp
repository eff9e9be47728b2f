#include "check/closing.hpp"

#include <algorithm>

namespace ellcone::check {
namespace {

Range unit_range(Var /*var*/) {
  return {Rational(-1), Rational(1)};
}

}  // namespace

ClosingCone::ClosingCone(const Transition& transition, const proof::ConeClaim& cone,
                         std::vector<std::size_t> places, Work& work)
    : places_(std::move(places)),
      ranges_([&transition](Var var) { return transition.range(var); }, work),
      centre_(nullptr, work),
      axes_(unit_range, work) {
  const Rational radius = std::max<Rational>(cone.radius.constant, 0);
  for (std::size_t i = 0; i < places_.size(); ++i) {
    ranges_.add_form(LinearForm::variable(cone.variables[i]));
    centre_.add_form(cone.centre[i]);
    axes_.add_form(Sum(work).add(cone.shape->axes[i], radius).form());
  }
}

Rational ClosingCone::bound(const Direction& direction) {
  for (std::size_t i = 0; i < places_.size(); ++i) {
    for (FixedPointForms* forms : {&ranges_, &centre_, &axes_}) forms->add_to_sum(i, direction[places_[i]]);
  }
  return std::min<Rational>(ranges_.take_bound(), centre_.take_bound() + axes_.take_bound_in_ball());
}

ConeImage::ConeImage(const Transition& transition, const proof::ConeClaim& cone, Work& work)
    : images_([&transition, size = static_cast<Var>(cone.variables.size())](
                  Var var) { return var < size ? unit_range(var) : transition.range(var - size); },
              work) {
  const Rational radius = std::max<Rational>(cone.radius.constant, 0);
  for (const Var var : cone.variables) {
    const LinearForm update = transition.after(LinearForm::variable(var));
    Sum centre(work);
    Sum axes(work);
    centre.add_constant(update.constant);
    for (const auto& [source, coefficient] : update.terms) {
      if (const auto place = place_of(cone.variables, source)) {
        centre.add(cone.centre[*place], coefficient);
        axes.add(cone.shape->axes[*place], coefficient);
      } else {
        centre.add(source + static_cast<Var>(cone.variables.size()), coefficient);
        is_bounded_ = is_bounded_ && transition.range(source).bounded();
      }
    }
    images_.add_form(centre.add(axes.vector(), radius).form());
  }
}

bool ConeImage::is_within(const Direction& direction, const Threshold& room) {
  if (!is_bounded_) return false;
  for (std::size_t i = 0; i < direction.size(); ++i) images_.add_to_sum(i, direction[i]);
  return images_.take_is_at_most(room, static_cast<Var>(direction.size()));
}

}  // namespace ellcone::check
