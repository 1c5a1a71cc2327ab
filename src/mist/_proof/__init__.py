"""Writing proofs: the steps' text, and the file. docs/proofs.md has the format."""
