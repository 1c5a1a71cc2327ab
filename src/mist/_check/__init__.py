"""The proof checker. It imports nothing of the solver; docs/proof-format/ has each step's lemma.

Read in this order: steps, forest, reach, costs, question, claim, proof, argument, shape, parts,
piece, search, lagrangian, rows, table. Only designs need rounding and exchanges, only out-trees
arcs, only directed designs directions, and only forests sources. Complete graphs and closed tours
add distances, pairs and pricing.
"""
