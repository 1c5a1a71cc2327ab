"""What this process may use of the machine."""

import os

ASSUMED_MEMORY = 8 << 30  # where the system does not say
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_memory_limit() -> int:
    """A quarter of the machine's memory, or of the container's where that is less."""
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, OSError, ValueError):
        memory = ASSUMED_MEMORY
    for path in CONTAINER_LIMITS:
        try:
            with open(path, "rb") as file:
                memory = min(memory, int(file.read()))
        except (OSError, ValueError):  # no container, or one without a limit
            continue
    return memory // 4
