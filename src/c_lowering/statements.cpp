// Statements other than loops.
#include <algorithm>

#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

/// A `case` of this switch inside the statement, as in Duff's device.
const Stmt* inner_case(const Stmt& stmt) {
  if (stmt.kind == Stmt::Kind::Switch) return nullptr;
  for (const Stmt& inner : stmt.body) {
    if (const Stmt* const found = inner.kind == Stmt::Kind::Case ? &inner : inner_case(inner)) return found;
  }
  return nullptr;
}

Test matches(const Number& value, const Stmt& label) {
  const Number low = constant(label.values.front());
  const Number high = constant(label.values.back());
  if (low.range == high.range) return compare(Operator::Equal, value, low);
  return both(compare(Operator::GreaterEqual, value, low), compare(Operator::LessEqual, value, high));
}

}  // namespace

void Translator::sequence(const std::vector<Stmt>& body, std::size_t first, std::size_t end) {
  std::map<std::string, Label> labels = frame_->labels;
  for (std::size_t i = first; i < end; ++i) {
    if (body[i].kind == Stmt::Kind::Label) labels[body[i].label] = emit_.new_label();
  }
  const Temporarily visible(frame_->labels, std::move(labels));
  const Temporarily block(frame_->block, emit_.current_scope());
  const std::size_t start = emit_.code().size();
  bool is_reached = false;
  for (std::size_t i = 0; i < end; ++i) {
    const Stmt& stmt = body[i];
    is_reached = is_reached || i == first;
    const Temporarily here(emit_.statement, stmt.origin);
    if (stmt.kind == Stmt::Kind::Declare) {
      // A jump over a declaration leaves its variable in scope, without a value.
      is_reached = completes([&] { declare(*stmt.variable, is_reached); }) && is_reached;
    } else if (stmt.kind == Stmt::Kind::Label && i >= first) {
      is_reached = emit_.land(frame_->labels.extract(stmt.label).mapped(), start, is_reached);
    } else if (is_reached) {
      is_reached = completes([&] { execute(stmt); });
    }
  }
  if (!is_reached && first < end) throw Unreached{};
}

/// Each case is translated up to the end of the switch, so what one falls into is written twice.
void Translator::switch_on(const Stmt& stmt) {
  const std::vector<Stmt>& body = stmt.body.front().body;
  for (const Stmt& inner : body) {
    if (const Stmt* const label = inner_case(inner))
      refuse(label->origin, "this case is inside another statement of its switch",
             "move it to the switch's own block");
  }
  const Number value = number(*stmt.expr);
  std::vector<std::pair<Test, std::size_t>> arms;
  std::size_t otherwise = body.size();
  for (std::size_t i = 0; i < body.size(); ++i) {
    Test any = Test::always(false);
    bool is_default = false;
    for (; i < body.size() && body[i].kind == Stmt::Kind::Case; ++i) {
      is_default = is_default || body[i].values.empty();
      if (!body[i].values.empty()) any = either(any, matches(value, body[i]));
    }
    if (is_default) {
      otherwise = i;
    } else if (any.constant != false) {
      arms.emplace_back(std::move(any), i);
    }
  }
  const auto from = [&](std::size_t first) {
    emit_.scope([&] {
      emit_.labelled([&](Label done) {
        const Temporarily target(frame_->next_break, done);
        sequence(body, first, body.size());
      });
    });
  };
  const std::function<void(std::size_t)> choose_arm = [&](std::size_t arm) {
    if (arm == arms.size()) return from(otherwise);
    emit_.branch(
        arms[arm].first, [&] { from(arms[arm].second); }, [&] { choose_arm(arm + 1); });
  };
  choose_arm(0);
}

void Translator::execute(const Stmt& stmt) {
  using Kind = Stmt::Kind;
  if (stmt.kind == Kind::Case || (stmt.kind == Kind::Block && stmt.body.empty())) return;
  const Temporarily here(emit_.statement, stmt.origin.position.line > 0 ? stmt.origin : emit_.statement);
  emit_.spend(1);
  emit_.scope([&] {
    switch (stmt.kind) {
      case Kind::Block:
        return sequence(stmt.body, 0, stmt.body.size());
      case Kind::Expression:
        return discard(*stmt.expr);
      case Kind::If:
        return emit_.branch(
            test(*stmt.expr), [&] { execute(stmt.body[0]); }, [&] { execute(stmt.body[1]); });
      case Kind::While:
      case Kind::DoWhile:
        return loop(stmt);
      case Kind::Switch:
        return switch_on(stmt);
      case Kind::Goto:
        if (!frame_->labels.contains(stmt.label))
          refuse(stmt.origin, "this goto leads back, or into a block",
                 "write a loop, or jump only forward and outward");
        emit_.jump(frame_->labels[stmt.label]);
      case Kind::Break:
      case Kind::Continue:
        if (const Label target = stmt.kind == Kind::Break ? frame_->next_break : frame_->next_continue)
          emit_.jump(target);
        refuse(stmt.origin, "compilers differ on which loop this leaves, since it is in a loop's header",
               "move it into the body");
      case Kind::Return:
        if (stmt.expr && frame_->result) {
          memory_.store(*frame_->result, evaluate(*stmt.expr));
        } else if (stmt.expr) {
          discard(*stmt.expr);
        }
        emit_.jump(frame_->end);
      case Kind::Unsupported:
        throw Refusal{stmt.origin, stmt.obstacle};
      default:
        throw std::logic_error("a label or a declaration stands outside a block");
    }
  });
}

}  // namespace ellcone::c
