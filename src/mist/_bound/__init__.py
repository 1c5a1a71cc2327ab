"""Lower bounds on the cost of a piece's leaves."""
