"""Writing proofs: the steps' text, and the file. docs/proof-format/ has the format."""
