// The limits and tolerances that steer the passes, with the reason for each value. Only guards against
// rounding noise stand beside their code. None of them bears on soundness: a limit that is passed costs
// tightness, and a tolerance only says when a search stops.
//
// Work is counted in units of about a nanosecond, and never timed, so that results repeat. The amounts here
// are for --effort 1. What each operation costs is written beside it, at its call of Budget::spend.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ellcone::engine::tuning {

// ---- The whole analysis

/// Some twenty seconds, which only generated or hostile programs come near.
constexpr double total_work = 2e10;
/// Sweeps of a loop's schedule. Each settles one more link in a chain of packs that guards tie together.
constexpr int most_sweeps = 3;
/// A longer bound is rounded up, or exact iteration would double its digits each time round.
constexpr std::size_t exact_bound_bits = 112;
/// Integers stay exact for longer, since an equality between counts is lost by any rounding.
constexpr std::size_t exact_integer_bits = 1024;
/// Each round of the final pass drops what leaned on the last one's losses. Past these, all is dropped.
constexpr int most_final_rounds = 24;
/// For each pack. A reader follows a few widenings, and a deep nest has thousands.
constexpr std::size_t most_trace_events = 48;

// ---- Template constraints

/// How far past its new value a bound jumps, in units of its rise so far, each time that an iteration raises
/// it. Two plain rises settle delays, four doublings settle contractions, and the last two pass any guard.
inline constexpr std::array overshoots{0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1e3, 1e18};
/// Intervals seldom hold a pack of more variables, so those wait for a cone.
constexpr std::size_t widest_pack_for_intervals = 3;
/// Each template costs a linear programme for each transition and iteration.
constexpr std::size_t most_templates_of_a_kind = 16;
/// A longer form is a filter's output, which cones and searches bound better.
constexpr std::size_t most_template_terms = 8;
/// Karr's analysis is cubic in its variables, in exact arithmetic.
constexpr std::size_t most_related_variables = 40;
/// Coefficients that have grown this long come from a filter, and are of no use in an equality.
constexpr std::size_t most_equality_bits = 2000;
/// How far past a loop its templates look for assertions: about as far as one screen of code.
constexpr std::size_t most_locations_ahead = 24;
/// For each transition. Each takes two linear programmes.
constexpr std::size_t most_narrowed_variables = 24;
/// Policy iteration nearly always ends after two or three policies.
constexpr int most_policies = 6;
/// For the iteration that solves one policy: enough for a few equations with a pole at 0.9999.
constexpr std::size_t work_for_policy = 400'000;
/// The dense simplex takes about a millisecond on a programme of this size.
constexpr std::size_t most_programme_rows = 120;
constexpr std::size_t most_programme_variables = 64;
/// For one bound. A sign takes one, and an order one for each rounded statement that it has to pass.
constexpr int most_error_eliminations = 8;
/// A counter that this many constraints mention would pull all of them into every programme, so only those
/// that can bound it are taken; past the second size, none is.
constexpr std::size_t hub_size = 12;
constexpr std::size_t largest_hub = 96;
/// The vast range of mutual-bounds, as a power of ten: far above real signals, yet exact in a double.
constexpr unsigned mutual_range_digits = 15;
/// Each attempt drops the variables that stayed vast, and with them one link of a chain.
constexpr int most_mutual_attempts = 4;
/// In one pack. A box seldom holds a wider one, and each end takes a linear programme for each transition.
constexpr std::size_t most_sloped_ends = 16;

// ---- Polynomials and stretches

/// Karr's analysis and each linear programme take them all. Three nested counters and a bound need about 20.
constexpr std::size_t most_monomials = 48;
/// Enough for a sum of fifth powers, or six integrators in a row.
constexpr std::size_t highest_degree = 6;
/// For each transition. Each makes a copy of it, which has to be refuted.
constexpr std::size_t most_premises = 8;
/// What cutting a loop into stretches may lose against its true growth, as a share of the bound.
constexpr double stretch_loss = 0.02;
/// Each is analysed as a loop of its own. This many hold a growth of 1000 to within a tenth.
constexpr std::size_t most_stretches = 256;

// ---- Cones

/// Past this many, the accumulators of a walk share one cone and get none of their own.
constexpr std::size_t most_lone_accumulators = 8;
/// A loop's own radius is solved in one try. The others are for gains that inner loops hide.
constexpr int most_level_cones = 7;
/// How far the radius jumps on those tries, so that six of them span five orders of magnitude.
constexpr int level_cone_jump = 8;
/// In inequalities visited: enough for the radii of a few modes with a pole at 0.9999.
constexpr std::size_t work_for_radii = 1'000'000;
/// In fewer variables the searches converge anyway, and in more the exact products cost more than they save.
constexpr std::size_t narrowest_exact_radius = 8;
constexpr std::size_t widest_exact_radius = 64;
/// A centre need not be exact, since the radius pays for what it is off by.
constexpr int most_centre_sweeps = 200;
/// Past these, one semidefinite program of guarded-cones takes seconds.
constexpr std::size_t most_guarded_transitions = 48;
constexpr std::size_t most_guarded_columns = 64;
/// For each transition. Every pair gets a multiplier.
constexpr std::size_t most_guard_factors = 6;
/// Two saturations make nine modes.
constexpr std::size_t most_references = 9;
/// Each is a fixpoint of its own.
constexpr std::size_t most_assertion_shapes = 8;
/// Unchanged variables that serve as extra counters. Each is one more axis of every cone of the pack.
constexpr std::size_t most_parameters = 6;
/// The point of rest takes a dense solve, which past this size costs more than the cone.
constexpr std::size_t widest_centred_pack = 400;
/// The union of more increments is a slow SDP, and is nearly always round.
constexpr std::size_t most_increments = 64;
/// Ghosts come from exact elimination on dense matrices of this size.
constexpr std::size_t most_ghost_sources = 24;

// ---- Support-function refinement

/// A search stops once its gap is this share of the range's width: a hundredth of the percent that we aim at.
constexpr double search_tolerance = 1e-4;
/// A tree gains little for each doubling, so it settles for a wider gap the longer it has run.
constexpr double tolerance_per_expansion = 2e-6;
/// For one bound: a chain of some 100,000 iterations of a small filter.
constexpr double work_for_chain = 4e7;
/// For all the bounds of a region, so that hundreds of variables still take about a second.
constexpr double work_for_location = 9e8;
/// For one bound of a switched system. The certificate grows with it.
constexpr double nodes_for_tree = 60'000;
/// A mode's range that lies within another mode's decides nothing about the loop's, so it gets a rough
/// search.
constexpr double inner_mode_tolerance = 0.02;
constexpr std::size_t nodes_for_inner_mode = 1000;
/// Each guarded branch takes a linear programme, and such a tree seldom converges.
constexpr double work_for_guarded_tree = 4e5;
/// Past this many loops their trees share the nodes, down to this fraction of them, to keep the cost linear.
constexpr double loops_with_own_trees = 16;
constexpr double most_crowding = 30;
/// Of the work, for a bound that is only a means to another.
constexpr double side_search_share = 0.25;
/// A search that has not improved since half its present size is stopped, from this size on.
constexpr std::size_t first_checkpoint = 128;
/// Each round starts from the last one's ranges, which matters only under guards or from a very loose start.
constexpr int most_search_rounds = 6;
/// The longest loop that is followed back to its start, which takes a node for each iteration.
constexpr double longest_horizon = 20'000;
/// The vast range of the horizon pass, as a power of ten. Each round of searches takes off some 15 digits.
constexpr unsigned horizon_range_digits = 30;
/// Branches share a child only if it is among the first few, or a wide choice would cost its square.
constexpr std::size_t most_siblings_compared = 32;
/// In more variables, a linear programme for each branch costs more than the guards gain.
constexpr std::size_t widest_guarded_slice = 24;
/// Each guard's multiplier takes a line search at every node.
constexpr std::size_t most_tuned_guards = 6;

// ---- Case splits

/// A range counts as loose if it is this much wider than simulated runs reach.
constexpr double loose_share = 0.03;
/// A ladder does not go on with a refinement that has gained less than this share.
constexpr double least_case_gain = 0.015;
/// For one question: a few seconds. No new question is taken up once the analysis has spent the second
/// amount.
constexpr double work_for_cases = 3e9;
constexpr double work_before_cases = 4e9;
/// A recipe counts its work in operations on rationals, each of about this many units.
constexpr double work_for_recipe_step = 200;
/// The longest simulated run, and the work for the runs of one length towards one goal.
constexpr std::size_t longest_evidence = 2048;
constexpr std::uint64_t work_for_evidence = 1'500'000;
/// Each variable of a slice needs runs of its own.
constexpr std::size_t widest_scope = 64;
/// A shorter shift register gets a cone, which is tight even where the signs of its taps differ.
constexpr std::size_t shortest_delay_line = 100;
/// Each attempt analyses the whole loop. A chain of lines settles one after another.
constexpr int most_line_attempts = 48;
/// Attempts in a row that may ask for ever more, which the lines before this one can cause too.
constexpr int most_line_growths = 8;
constexpr double highest_line_gain = 0.99999;
/// The shortest step, as a share of the width, from which a line's gain is estimated.
constexpr double least_line_step = 1e-3;
/// The share of a line's width that is added to its estimated ends, so that they hold despite the searches'
/// gaps.
constexpr double line_margin = 2e-4;
/// The most states of a filter that get a new basis. Its Gramian costs the cube of that, in long floats.
constexpr std::size_t widest_basis = 40;
/// One basis fits one way round the loop, so it is of little use where there are many.
constexpr std::size_t most_paths_for_basis = 16;
/// About one screen of code before a loop or a check.
constexpr std::size_t most_joins_in_scope = 16;
constexpr std::size_t most_tested_variables = 6;
constexpr std::size_t most_checks_in_scope = 16;
/// Bypassing a join multiplies the transitions on its two sides, and may add this many.
constexpr std::ptrdiff_t most_added_by_bypass = 16;
/// A lemma costs about a millisecond for each transition.
constexpr std::size_t most_case_transitions = 4096;
/// A lift multiplies the terms of every transition, and its equalities take exact elimination.
constexpr std::size_t most_lifted_transitions = 256;
/// One flag may be a tick with a long period. Several multiply, and so get fewer cells.
constexpr unsigned most_flag_values = 1024;
constexpr std::size_t most_joint_cells = 96;
constexpr std::size_t most_ways_in = 8;
/// Transitions with guards are dearer, since each takes a linear programme for each facet.
constexpr std::size_t most_branch_transitions = 400;
constexpr int most_branches_remembered = 3;
/// A factor whose range is a smaller share of its magnitude is linearised well enough.
constexpr double narrowest_gain = 1e-3;
/// Each doubles the transitions.
constexpr int most_gains = 3;
/// These take a smooth term's remainder down 64 times.
constexpr int first_pieces = 8;
constexpr int first_parameter_cells = 8;
/// Rounds of division in which no cell at all succeeds.
constexpr int most_blind_divisions = 2;
constexpr std::size_t most_parameter_cells = 256;

// ---- Polytopes

/// The facets that a tight polytope needs grow exponentially with its dimension.
constexpr std::size_t widest_polytope = 10;
constexpr std::size_t most_facets = 3000;
constexpr double work_for_polytopes = 1.8e9;
/// Of that work, where no range is wider than runs reach by more than the shares below. Runs fall far short
/// of a switched system's range, and its searches have made most of the gain.
constexpr double polishing_share = 0.02;
constexpr double polished_under_guards = 0.1;
constexpr double polished_when_switched = 6;
/// Among more cells, that work comes to a few facets for each.
constexpr std::size_t most_polished_cells = 16;
/// The search stops when doubling its work gains less than this share of a width.
constexpr double polytope_tolerance = 3e-3;
/// How far the guessed box lies outside what runs reach, in widths. A wide one may hold states that the loop
/// never recovers from, so it starts narrow, and only the sides that fail grow.
constexpr double first_box_margin = 0.15;
constexpr double box_growth = 2.5;
constexpr int most_boxes = 7;

// ---- Terms that are not affine, and dead branches

/// Attempts with growing ranges before the ones that still fail are given up. Each analyses the whole loop.
constexpr int term_growths = 6;
/// Giving those up can break others. After this many attempts in all, nothing is assumed.
constexpr int most_term_growths = 9;
/// Attempts with shrinking ranges. Extrapolation gets within a fraction of a percent in about three.
constexpr int term_shrinkings = 6;
/// A lemma has many cells, and a good first guess.
constexpr int term_growths_in_lemma = 3;
constexpr int term_shrinkings_in_lemma = 3;
constexpr double least_shrinking_in_lemma = 0.05;
/// With so few terms another attempt is cheap, and is made even for an error that hardly shows.
constexpr std::size_t few_terms = 2;
/// An error barely feeds back, so its arguments are first guessed this many times wider than trial runs get.
constexpr int error_range_factor = 1024;
/// A leap in the range of an error's argument stops this share short, since its feedback is not quite linear.
constexpr double leap_reserve = 0.03;
/// A smaller gain from that is not worth analysing the loop again.
constexpr double least_feedback_gain = 1e-3;
/// Errors that make up this share of a bound are worth searches for their arguments.
constexpr double noticeable_feedback = 0.05;
/// A double's errors would need a pole within 1e-14 of one for that, so they are not weighed.
constexpr double least_fed_back_weight = 1e-12;
/// The share of a bound that rounding errors may account for: those of a float with a pole at 0.9997.
constexpr double rounding_excess = 1e-3;
/// Of a bound that is guessed to be exact: enough for 65535.
constexpr int exact_end_digits = 5;
/// Each attempt drops the ends that failed, and with them one link of a chain.
constexpr int most_exact_end_attempts = 6;
/// A longer norm is bounded by a cone, if at all.
constexpr std::size_t widest_enclosed_norm = 16;
/// Enough that rounding an enclosure does not show in a bound of six digits.
constexpr int enclosure_digits = 9;
/// A second attempt keeps the branches that the first refuted. Each analyses the whole loop.
constexpr int most_dead_branch_attempts = 2;
/// If trial runs miss more branches than this, they say little about the loop.
constexpr std::size_t most_dead_branches = 64;

// ---- Machine integers

/// Each attempt of integer-ranges gives up the guesses that failed, and analyses the whole loop.
constexpr int most_integer_attempts = 4;
/// A remainder below one shows in a result that has no more values than this.
constexpr int few_integer_values = 1024;
/// Each costs whole-bounds a linear programme for each bound and step of its bisection.
constexpr std::size_t most_whole_transitions = 64;
/// A lag with a gain of 1 - 2^-n stops up to 2^n short.
constexpr int longest_whole_search = 24;
/// For each location: enough for a CIC filter of order eight, or a delay of that many samples.
constexpr std::size_t most_forms_carried_back = 64;
/// Each period of a wrap's argument is one more transition.
constexpr int most_periods = 4;
/// Each round cuts one wrap of each transition.
constexpr std::size_t most_wraps_cut = 2;
/// From here on, the linear programmes for the terms of one path take tens of milliseconds.
constexpr std::ptrdiff_t fewest_swept_terms = 48;

// ---- Whole expressions

/// A root whose range is a smaller share of its magnitude counts as a constant, as a designed coefficient is.
constexpr double narrowest_bend = 1e-4;
/// A narrower root is not worth an axis.
constexpr double narrowest_axis = 1e-7;
/// The pieces grow exponentially with the roots that an expression is curved in.
constexpr std::size_t most_curved_axes = 6;
/// Guards and constraints for one subdivision. Each is evaluated on every piece.
constexpr std::size_t most_piece_hypotheses = 24;
/// A smooth maximum takes a few dozen pieces. A flat one takes all that it is given.
constexpr std::size_t pieces_for_bound = 200;
constexpr std::size_t pieces_for_refutation = 4000;
/// Before a check's terms are enclosed, which takes about as long as this many pieces.
constexpr std::size_t pieces_before_enclosures = 100;
/// A piece this deep is a point, so the check fails there or only just holds.
constexpr std::size_t deepest_piece = 80;
/// If even the centre of a piece this deep has no bound, a root is likely to lack one.
constexpr std::size_t deepest_unbounded_piece = 20;
/// As shares of a range's width. In a loop, the bound loses this much divided by one less the gain.
constexpr double bound_tolerance = 1e-4;
constexpr double loop_bound_tolerance = 1e-7;
/// A bound that gains a smaller share of the width is not worth its pieces in the certificate.
constexpr double least_term_gain = 1e-3;
/// For the bounds at one location outside loops, for those of one loop, and for one check.
constexpr double work_for_term_bounds = 3e7;
constexpr double work_for_loop_bounds = 4e8;
constexpr double work_for_term_refutation = 3e8;
/// A box seldom holds more variables.
constexpr std::size_t widest_box = 8;
/// Two variables that no box holds get a polygon with this many pairs of sides.
constexpr int polygon_directions = 8;
/// A bound that has risen this often is given up. Newton's iteration from 1/a takes a dozen rises.
constexpr int most_box_rises = 24;
/// Each descent extrapolates, and may be followed by a few rises.
constexpr int most_box_descents = 4;
constexpr int most_box_sweeps = 64;

/// Ranges of curved terms that have not held after this much work are given up: first those that fail, and
/// after twice as much all.
constexpr double work_for_term_growths = 4e8;
/// A loop with curved terms that took more gets a lemma only if the analysis should then stay within the
/// second amount.
constexpr double dear_curved_loop = 6e8;
constexpr double work_with_dear_loop = 2.5e9;

/// Cells with a box each. Their ratio is 1.6 for a parameter that spans three decades.
constexpr int parameter_boxes = 16;
/// Boxes in more variables wrap too fast for any count that is worth a cell for each iteration.
constexpr std::ptrdiff_t widest_box_in_cells = 3;
/// Each takes about a millisecond.
constexpr std::size_t most_iteration_boxes = 1024;
/// A proved count of up to this many iterations is unwound as it is, without asking runs for a smaller one.
constexpr double longest_trusted_count = 32;
/// Runs may miss the slowest start, so a loop is unwound this many times as far as they go, and some more.
constexpr double unwinding_reserve = 1.25;
constexpr double extra_unwindings = 3;
/// Making these takes a few seconds, and the certifier makes them again.
constexpr std::size_t most_unwound_transitions = 8192;
/// For a way into a cell. The boxes of an unwound loop are narrow, so a guard seldom needs a second piece.
constexpr std::size_t pieces_for_closing = 8;

/// Samples of a parameter, from which the cells and the slopes of its coefficients are taken.
constexpr std::size_t family_samples = 109;
/// Each cell is a switched system of its own, and failing ones are divided by three.
constexpr std::size_t first_family_cells = 4;
constexpr std::size_t most_family_cells = 24;

/// A gain above one is followed for a known count if the norm grows by at most this share in all.
constexpr double most_rotation_growth = 0.5;
/// A polygon within 1% of the circle.
constexpr int rotation_tangents = 24;

// ---- Checks

/// A check that fails only beyond this is one for a floating-point overflow.
constexpr double least_overflow = 1e30;
/// With fewer rounding errors on the way to such a check, exact enclosures cost as little as rough ones.
constexpr std::ptrdiff_t fewest_rough_errors = 4;
/// One unrefuted transition decides the verdict, and a few more give the witness search its hints.
constexpr int most_failures_tried = 3;
/// A check's own guards come last, after those of the path that led to it, and are seldom more than this.
constexpr std::size_t own_guards = 6;
/// For one norm, latest first. Each takes a certified gain.
constexpr std::size_t most_cones_tried = 6;
/// Polygons round a norm of two rows: within 3.5% of a circle, and then within 0.2%.
inline constexpr std::array polygon_sides{12, 48};

}  // namespace ellcone::engine::tuning
