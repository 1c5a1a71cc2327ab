"""How long a piece is worked in rounds of native stages."""

from typing import NamedTuple


class Effort(NamedTuple):
    """Rounds go on while a piece's turn, in steps, is within either of the first two figures, and
    within the last."""

    per_edge: int
    any_piece: int
    longest: int = 2**60


# Before threads and libraries are worth starting.
OPENING = Effort(per_edge=3_000, any_piece=2_000_000, longest=5_000_000)
HEURISTIC = Effort(per_edge=400, any_piece=30_000_000)
BEFORE_AN_ENGINE = Effort(per_edge=4_000, any_piece=0)
ENDLESS = Effort(per_edge=0, any_piece=2**60)
