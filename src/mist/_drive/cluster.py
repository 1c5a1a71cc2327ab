"""The connection behind `--scheduler`."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Iterator
from concurrent.futures import Executor

from mist._errors import MissingExtraError, OptionError

CONNECT_SECONDS = 10


@contextlib.contextmanager
def connected(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MissingExtraError(
            "--scheduler needs mist's 'dask' extra: pip install 'dask[distributed]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client.get_executor()
    except KilledWorker as error:
        raise OSError(f"the cluster gave up on a task: {error}") from None
    finally:
        client.close()
