# What a solve counts. `Result.stats` takes its keys from these names, so never rename one.

cpdef enum Stage:
    REDUCE
    FIRST_TREE
    WALK
    SHAKE
    PRICES
    CLUSTERS
    DP
    SUBCUBIC
    SUBCUBIC_UNBOUNDED
    SUBCUBIC_DECISION
    BRANCH
    INCLUSION_EXCLUSION
    TREEWIDTH
    BEAM
    MIP
    SAT
    EXECUTOR
    DISTRICTS
    STAGES

cpdef enum Counter:
    PIECES
    NODES
    ENTRIES
    MOVES
    PRICE_ROUNDS
    CUTS
    RULE_BLOCK
    RULE_RING
    RULE_SERIES
    RULE_LINK
    RULE_FORK
    RULE_SPARE
    # The paper's nine, in its order.
    RULE_CYCLE
    RULE_BRIDGE
    RULE_DEG1
    RULE_PENDING
    RULE_CONS_DEG2
    RULE_DEG2
    RULE_ATTACH
    RULE_ATTACH2
    RULE_SPECIAL
    RULE_KAPPA
    CASE_4A
    CASE_4B
    CASE_4C
    CASE_4D
    CASE_5
    COUNTERS
