// Walks the C tree from `main`, in the order in which it runs, and has the emitter write what each step does.
// A call is translated by walking the function's body in its place.
#pragma once

#include "c_lowering/arithmetic.hpp"
#include "c_lowering/memory.hpp"

namespace ellcone::c {

class Translator {
 public:
  explicit Translator(Emitter& emit) : emit_(emit), memory_(emit) {}

  // calls.cpp
  /// Returns whether the program may end.
  bool run(const Function& main);

 private:
  /// One call of a function.
  struct Frame {
    const Function* function = nullptr;
    const Frame* caller = nullptr;
    std::map<const Variable*, Place> variables;
    std::map<const Variable*, PartId> flattened;  ///< Those that have a Variable::block.
    std::optional<Place> result;
    std::size_t block = 0;  ///< The scope of the innermost block.
    Label end = 0;
    Label next_break = 0;
    Label next_continue = 0;
    std::map<std::string, Label> labels;  ///< Those that lie ahead, in the blocks that are open.
  };

  // expressions.cpp
  Value evaluate(const Expr& expr);
  Number number(const Expr& expr);
  Pointer pointer(const Expr& expr);
  /// Evaluates for the effects and the checks alone.
  void discard(const Expr& expr);
  Value convert(const Value& value, const Type& type, const Origin& origin);
  Value binary(const Expr& expr, const Value& a, const Value& b, const Type& left, const Type& result);
  Value choose(const Expr& expr);
  Value last_value(const Expr& expr);

  // conditions.cpp
  Test test(const Expr& expr);
  Test truth(const Value& value, const Origin& origin);
  Test comparison(const Expr& expr);
  Test chain(const Expr& expr);

  // order.cpp
  /// Runs actions that C may run in any order, and refuses them if the order matters.
  void unsequenced(const Origin& origin, const std::vector<Action>& actions);
  std::pair<Value, Value> both_operands(const Expr& expr);

  // places.cpp
  /// Counts a step, and notes which flattened blocks the expression is in.
  void arrive_at(const Expr& expr);
  Place designate(const Expr& expr);
  Place variable(const Expr& expr);
  Place subscript(const Expr& expr);
  /// These two take the place that `object` designates, once it has been accessed.
  Value load(const Place& place, const Expr& object);
  Value store(const Place& place, const Expr& object, const Value& value, bool is_used);
  Value assign(const Expr& expr, bool is_used);
  Value update(const Expr& expr, bool is_used);
  void initialise(const Place& place, const Expr& initialiser, bool is_zero);
  void declare(const Variable& variable, bool is_reached);

  // statements.cpp
  void execute(const Stmt& stmt);
  /// The statements of a block from `first` up to `end`, in the current scope.
  void sequence(const std::vector<Stmt>& body, std::size_t first, std::size_t end);
  void switch_on(const Stmt& stmt);

  // loops.cpp
  void loop(const Stmt& stmt);
  void turn(const Stmt& stmt, Label done);
  void keep(const Stmt& stmt);
  /// Nothing unless the loop ends in time. With no `turns`, it may only compute constants.
  std::optional<Emitter::Draft> unrolled(const Stmt& stmt, std::optional<std::size_t> turns);

  // calls.cpp
  Value call(const Expr& expr, bool is_used);
  Value call(const Function& function, const Expr& expr, bool is_used);
  std::vector<Value> arguments(const Expr& expr);
  Value inline_call(const Function& function, const Expr& expr, bool is_used);

  // harness.cpp and library.cpp. Each gives nothing if the function is not one of its own.
  std::optional<Value> harness_call(const std::string& name, const Expr& expr);
  std::optional<Value> input_call(const std::string& name, const Expr& expr);
  std::optional<Value> library_call(const std::string& name, const Expr& expr, bool is_used);
  void discard_without_effects(const Expr& assertion);
  Value memory_call(const std::string& name, const Expr& expr);

  Emitter& emit_;
  Memory memory_;
  Frame* frame_ = nullptr;
  std::map<const Variable*, Place> statics_;
  /// The loops that were last unrolled, with the turns allowed. Weighing each anew would cost a nest dear.
  std::map<const Stmt*, std::size_t> unrolled_;
  std::set<const Stmt*> forking_;  ///< Those that forked too often to unroll, and now may not fork at all.
  std::optional<Refusal> broken_;  ///< Why a static could not be initialised.
  const Expr* tested_ = nullptr;   ///< The expression of which only the truth is wanted.
  Label exit_ = 0;
};

/// These take the value of an expression, and refuse one of another kind.
Number number_in(const Value& value, const Origin& origin);
Pointer pointer_in(const Value& value, const Origin& origin);

/// Refuses `s.bits++` as an operand, which GCC promotes to `int` and Clang leaves unsigned.
void insist_on_one_promotion(const Expr& expr);

/// Whether the function is taken for an assertion by its name, whatever body it has.
bool is_assertion(const std::string& name);
/// Where the assertion that this call makes is reported, and with what text.
Origin assertion_origin(const Expr& call);
/// The function that the expression calls by name, if it does.
const Function* called_function(const Expr& expr);

}  // namespace ellcone::c
