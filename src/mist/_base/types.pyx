"""The constants of `types.pxd` that Python needs too."""

MOST_IN_A_MASK = MASK_WIDTH
