"""The table of techniques: every reduction, heuristic, bound, exact method and separator.

A technique runs only where it supports all of an instance's features, and the instance has those
that it needs. So a new feature turns every technique off until its row claims the feature.
"""
cimport cython

from mist._base.context cimport MOST_TECHNIQUES
from mist._bounds.clusters cimport bound_by_clusters
from mist._bounds.subgradient cimport raise_multipliers
from mist._exact.dijkstra_steiner cimport solve_by_dijkstra_steiner
from mist._exact.edge_branching cimport branch_on_edges
from mist._exact.hamilton.paths cimport search_path
from mist._exact.paper.component_branching cimport solve_by_branching
from mist._exact.paper.inclusion_exclusion cimport solve_by_inclusion_exclusion
from mist._exact.paper.subcubic.search cimport (
    decide_subcubic, solve_subcubic, solve_subcubic_unbounded,
)
from mist._exact.paper.subset_dp cimport solve_by_table
from mist._exact.treewidth.engine cimport search_by_beam, solve_by_treewidth
from mist._handle cimport Handle
from mist._heuristics.barriers cimport bound_by_barrier
from mist._heuristics.ejection_chains cimport exchange_in_chains
from mist._heuristics.leaf_exchange cimport exchange_at_leaves, focus_on_loose_leaves
from mist._heuristics.lin_kernighan cimport chain_lin_kernighan, pace_of_lin_kernighan
from mist._heuristics.perturbation cimport perturb
from mist._heuristics.rounding cimport round_usage
from mist._heuristics.shortest_paths cimport ascend_and_round, search_by_shortest_paths
from mist._model.instance cimport (
    ARC_COSTS, COSTS, DIRECTED, HUB, LIMITS, OPTIONAL_VERTICES, WEIGHTS,
)
from mist._presolve.arc_rules cimport apply_arc_rules
from mist._presolve.bound_tests cimport apply_bound_tests
from mist._presolve.degree_tests cimport apply_degree_tests
from mist._presolve.directions cimport forget_directions, orient_required_edges
from mist._presolve.distance_tests cimport apply_distance_tests
from mist._presolve.exchange_tests cimport apply_exchange_tests, settle_by_kruskal
from mist._presolve.leaf_rules cimport apply_leaf_rules, settle_ring
from mist._presolve.presolver cimport Reduce, Reduction
from mist._solver cimport pacing

cdef enum:
    MOST_REDUCTIONS = 16
    BY_NAME = -1  # for `joins`: it runs only when it is asked for

cdef Row[MOST_TECHNIQUES] rows
cdef Reduction[MOST_REDUCTIONS] reductions
cdef int row_count = 0, reduction_count = 0, quick_count

TECHNIQUES = {}  # by name, in the order of their rows
SEPARATORS = []


@cython.final
cdef class Technique:
    """Creating one adds its row.

    A native technique gets a turn in each round from round `joins` on, or in `every` so many, for
    its `share` of the round's steps. One that Python drives names a function in `start`. It runs
    beside the rounds once those have spent `joins` steps for each edge, at `share` of their rate.
    `pace` adapts the share. `key` is its name in `stats`, and with `is_method` in `method=`.
    With `is_parallel` it gets a worker for each thread, and so it does if it `splits` a large
    component into subproblems. Where the row that it `follows` runs too, the two share a dict, and
    it waits until that has the key "handed over".
    Without `writes_proofs` it only finds trees where a proof is wanted.
    """

    cdef readonly str name, key, start, follows
    cdef readonly int index, supports, needs, joins
    cdef readonly bint writes_proofs, is_method, is_parallel, splits

    def __init__(
        self, name, key, size_t run=0, *, supports=0, needs=0, writes_proofs=False, is_exact=False,
        is_method=False, joins=BY_NAME, every=1, share=1.0, size_t pace=0, start=None,
        is_parallel=False, splits=False, follows=None,
    ):
        global row_count
        if row_count == MOST_TECHNIQUES:
            raise OverflowError("the table of techniques is full; raise MOST_TECHNIQUES")
        self.name, self.key, self.start, self.index = name, key, start, row_count
        self.supports, self.needs, self.joins = supports | needs, needs, joins
        self.writes_proofs, self.is_method = writes_proofs, is_method
        self.is_parallel, self.splits, self.follows = is_parallel, splits, follows
        rows[row_count] = Row(
            <Run>run, <Pace>pace, supports | needs, needs, is_exact, joins, every, share
        )
        TECHNIQUES[name], row_count = self, row_count + 1

    def suits(self, int features) -> bool:
        return suits(&rows[self.index], features)

    def share_on(self, Handle handle not None) -> float:
        return share_of(&rows[self.index], handle.component)


cdef size_t native(Run run):
    return <size_t>run


cdef size_t paced(Pace pace):
    return <size_t>pace


cdef add_reduction(Reduce apply, int supports, int needs, bint writes_proofs, bint on_whole=False):
    """The first row that takes a block ends its pass."""
    global reduction_count
    if reduction_count == MOST_REDUCTIONS:
        raise OverflowError("the table of reductions is full; raise MOST_REDUCTIONS")
    reductions[reduction_count] = Reduction(apply, supports | needs, needs, on_whole, writes_proofs)
    reduction_count += 1


cdef const Row* native_rows(int* count) noexcept nogil:
    count[0] = row_count
    return rows


cdef void choose_presolve(Settings* settings, Presolve presolve) noexcept nogil:
    settings.reductions = reductions
    settings.reduction_count = reduction_count if presolve in (FULL, KEEP_DEGREES) else 0
    if presolve == QUICK:
        settings.reduction_count = quick_count
    settings.keep_degrees, settings.bare = presolve == KEEP_DEGREES, presolve == BARE


cdef int LEAVES = WEIGHTS, OUT_TREES = WEIGHTS | DIRECTED | HUB
cdef int DESIGNS = COSTS | LIMITS, ROOTED_DESIGNS = DESIGNS | DIRECTED | ARC_COSTS
cdef int ALL_DESIGNS = ROOTED_DESIGNS | HUB, ALL = ALL_DESIGNS | WEIGHTS
cdef int WITH_ARCS = COSTS | DIRECTED, STEINER = COSTS | OPTIONAL_VERTICES

add_reduction(settle_by_kruskal, supports=DESIGNS, needs=COSTS, writes_proofs=True, on_whole=True)
add_reduction(settle_ring, supports=LEAVES, needs=0, writes_proofs=True)
add_reduction(apply_leaf_rules, supports=LEAVES, needs=0, writes_proofs=True)
add_reduction(apply_arc_rules, supports=LEAVES, needs=DIRECTED, writes_proofs=True)
add_reduction(orient_required_edges, supports=ROOTED_DESIGNS, needs=WITH_ARCS, writes_proofs=True)
add_reduction(forget_directions, supports=ROOTED_DESIGNS, needs=WITH_ARCS, writes_proofs=True)
add_reduction(apply_exchange_tests, supports=ROOTED_DESIGNS, needs=COSTS, writes_proofs=True)
add_reduction(apply_degree_tests, supports=ROOTED_DESIGNS, needs=STEINER, writes_proofs=False)
add_reduction(apply_distance_tests, supports=DESIGNS, needs=STEINER, writes_proofs=False)
quick_count = reduction_count
add_reduction(apply_bound_tests, supports=ROOTED_DESIGNS, needs=STEINER, writes_proofs=False)

# These take no turns, but can close a component. `_core.pxd` fixes the places of the first two.
Technique("presolve", "reduce")
Technique("first tree", "first_tree")
Technique("executor", "executor")

# The rounds, in the order of their turns. Techniques for leaves alone come first.
Technique("small branching", "branch", native(solve_by_branching), supports=OUT_TREES,
          is_exact=True, joins=0, pace=paced(pacing.if_small))
Technique("leaf exchange", "walk", native(exchange_at_leaves), supports=OUT_TREES,
          joins=0, pace=paced(pacing.leaf_exchange))
Technique("ejection chains", "walk", native(exchange_in_chains), supports=ALL_DESIGNS, needs=COSTS,
          joins=0, pace=paced(pacing.ejection_chains))
Technique("barrier", "prices", native(bound_by_barrier), writes_proofs=True, joins=0)
Technique("subgradient", "prices", native(raise_multipliers), supports=ALL, writes_proofs=True,
          joins=0, pace=paced(pacing.subgradient))
Technique("Lin-Kernighan", "walk", native(chain_lin_kernighan), supports=DESIGNS,
          needs=COSTS | LIMITS, joins=2, pace=paced(pace_of_lin_kernighan))
Technique("focused exchange", "walk", native(focus_on_loose_leaves), supports=OUT_TREES,
          joins=4, share=2, pace=paced(pacing.if_large_with_leaves))
Technique("perturbation", "shake", native(perturb), supports=OUT_TREES,
          joins=5, pace=paced(pacing.perturbation))
Technique("rounding", "walk", native(round_usage), supports=ALL,
          joins=2, pace=paced(pacing.rounding))
Technique("path search", "sat", native(search_path), supports=LEAVES,
          is_exact=True, joins=0, share=6, pace=paced(pacing.path_search))
Technique("clusters", "clusters", native(bound_by_clusters), supports=LEAVES, writes_proofs=True,
          joins=5, every=2)
Technique("edge branching", "branch", native(branch_on_edges), supports=DESIGNS, needs=COSTS,
          is_exact=True, is_method=True, joins=0, share=0.25, pace=paced(pacing.if_small))
Technique("treewidth", "treewidth", native(solve_by_treewidth), supports=LEAVES, writes_proofs=True,
          is_exact=True, is_method=True, joins=0, pace=paced(pacing.treewidth))
Technique("treewidth with costs", "treewidth", native(solve_by_treewidth), supports=ROOTED_DESIGNS,
          needs=COSTS, writes_proofs=True, is_exact=True, is_method=True, joins=1, every=2)
Technique("beam search", "beam", native(search_by_beam), supports=LEAVES, writes_proofs=True,
          is_exact=True, joins=6)
Technique("branching", "branch", native(solve_by_branching), supports=OUT_TREES,
          is_exact=True, is_method=True, joins=8, share=0.25, pace=paced(pacing.unless_small))
Technique("shortest paths", "walk", native(search_by_shortest_paths), supports=ALL_DESIGNS,
          needs=STEINER, joins=0, share=0.5, pace=paced(pacing.ejection_chains))
Technique("dual ascent", "prices", native(ascend_and_round), supports=ALL_DESIGNS,
          needs=STEINER, joins=0, share=0.1)
Technique("Dijkstra-Steiner", "dp", native(solve_by_dijkstra_steiner), needs=STEINER,
          is_exact=True, joins=0, every=2, share=4)
Technique("treewidth with optional vertices", "treewidth", native(solve_by_treewidth),
          supports=DESIGNS, needs=STEINER, is_exact=True, is_method=True, joins=1, every=2)

# The paper's other algorithms.
Technique("table", "dp", native(solve_by_table), supports=OUT_TREES, is_method=True)
Technique("subcubic", "subcubic", native(solve_subcubic), is_method=True)
Technique("subcubic without bound", "subcubic_unbounded", native(solve_subcubic_unbounded))
Technique("subcubic decision", "subcubic_decision", native(decide_subcubic))
Technique("inclusion-exclusion", "inclusion_exclusion", native(solve_by_inclusion_exclusion),
          is_method=True)

# Beside the rounds, on the components that the first rounds leave open.
Technique("regions", "districts", start="mist._solver.regions:search", supports=LEAVES,
          writes_proofs=True, splits=True, joins=0, share=3,
          pace=paced(pacing.if_large_with_leaves))
Technique("branch and cut", "mip", start="mist._solver.searches:branch_and_cut", supports=OUT_TREES,
          writes_proofs=True, is_method=True, joins=1_500, share=6,
          is_parallel=True, pace=paced(pacing.branch_and_cut))
Technique("branch and cut with costs", "mip", start="mist._solver.searches:branch_and_cut",
          supports=ALL_DESIGNS, needs=COSTS, writes_proofs=True, is_method=True, joins=0, share=14,
          is_parallel=True)
Technique("root branching", "branch", start="mist._solver.roots:search", supports=DESIGNS,
          needs=STEINER | HUB, joins=0, share=20)
Technique("relax and cut", "prices", start="mist._solver.relax_and_cut:search",
          supports=ROOTED_DESIGNS, needs=STEINER, joins=0, share=6)
Technique("branch and cut with optional vertices", "mip", supports=ALL_DESIGNS, needs=STEINER,
          start="mist._solver.searches:branch_and_cut", writes_proofs=True, is_method=True, joins=0,
          share=6, is_parallel=True, follows="relax and cut")
Technique("large neighbourhood search", "lns", start="mist._solver.lns:search",
          supports=ROOTED_DESIGNS | OPTIONAL_VERTICES, needs=COSTS, joins=5_000, share=0.5)
Technique("sparsification", "lns", start="mist._solver.sparsification:search", supports=LEAVES,
          joins=12_000, share=0.7, pace=paced(pacing.unless_path_possible))
Technique("long path search", "sat", start="mist._solver.searches:seek_path", supports=LEAVES,
          joins=0, share=3, pace=paced(pacing.if_path_possible))
Technique("second path search", "sat", start="mist._solver.searches:seek_path_otherwise",
          supports=LEAVES, joins=5_000, share=3, pace=paced(pacing.if_path_possible))

# The separators of branch and cut, in the order of their calls.
SEPARATORS += [
    Technique("connectivity cuts", "mip", supports=ALL, writes_proofs=True,
              start="mist._exact.branch_and_cut.trees.connectivity_cuts:separate"),
    Technique("star cuts", "mip", supports=ALL_DESIGNS, needs=COSTS, writes_proofs=True,
              start="mist._exact.branch_and_cut.trees.star_cuts:separate"),
    Technique("zero-half cuts", "mip", supports=ALL, writes_proofs=True,
              start="mist._exact.branch_and_cut.trees.zero_half_cuts:separate"),
    # For a component whose trees are all paths.
    Technique("subtour cuts", "mip", supports=DESIGNS, needs=COSTS, writes_proofs=True,
              start="mist._exact.branch_and_cut.tours.cuts:subtours"),
    Technique("domino-parity cuts", "mip", supports=DESIGNS, needs=COSTS, writes_proofs=True,
              start="mist._exact.branch_and_cut.tours.cuts:domino_parities"),
    # For optional vertices.
    Technique("Steiner cuts", "mip", supports=ALL_DESIGNS, needs=STEINER, writes_proofs=True,
              start="mist._exact.branch_and_cut.steiner.cuts:connectivity"),
    Technique("Steiner star cuts", "mip", supports=ALL_DESIGNS, needs=STEINER, writes_proofs=True,
              start="mist._exact.branch_and_cut.steiner.cuts:stars"),
    Technique("Steiner zero-half cuts", "mip", supports=ALL_DESIGNS, needs=STEINER,
              writes_proofs=True, start="mist._exact.branch_and_cut.steiner.cuts:zero_halves"),
]
