"""Makes the enums of `counters.pxd` visible to Python."""
