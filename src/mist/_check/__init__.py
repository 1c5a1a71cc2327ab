"""The proof checker. It imports nothing of the solver; docs/proofs.md has each step's lemma.

Read in this order: steps, forest, costs, proof, argument, shape, parts, piece, search, prices,
rows, table. Only designs need trades, and only out-trees reach and arcs.
"""
