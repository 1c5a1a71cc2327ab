"""Build every .pyx under src/ as an extension.

MIST_CHECKED=1 turns on bounds checks and gives each array a heap block of its own, so that a
sanitizer (passed in CFLAGS and LDFLAGS) sees every overrun.
"""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("MIST_CHECKED") == "1"


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        return []
    # No fused multiply-add: the same seed gives the same tree on every processor.
    flags = ["-ffp-contract=off", *(["-O1", "-g1"] if CHECKED else ["-O3", "-g0"])]
    if sysconfig.get_platform().endswith("x86_64"):
        flags.append("-mpopcnt")  # part of x86-64-v2, which is numpy's floor too
    return flags


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts[1:]),
        [path.as_posix()],
        define_macros=[("MIST_CHECKED", str(int(CHECKED)))],
        extra_compile_args=compiler_flags(),
    )
    for path in sorted(Path("src").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/plain",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={
        "build": {"build_base": "build/checked" if CHECKED else "build/plain"},
        "build_ext": {"parallel": os.cpu_count()},
    },
)
