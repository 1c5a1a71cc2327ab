"""The proof checker. It imports nothing of the solver; docs/proofs.md has each step's lemma.

Read in this order: steps, forest, proof, parts, piece, search, rows, table.
"""
