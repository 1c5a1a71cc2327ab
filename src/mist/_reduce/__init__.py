"""Rules that shrink a graph and split it into pieces, keeping the optimum."""
