"""Sends calls to a Dask cluster that the user has started."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..._errors import InvalidInput
from .remote import stoppable

_CONNECT_SECONDS = 10


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InvalidInput("--scheduler needs Dask: pip install 'matroid-parity[dask]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InvalidInput("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    # Dask logs tracebacks for failures that it also raises, and those are reported in one line.
    logging.disable(logging.CRITICAL)
    new_client: Any = distributed.Client
    try:
        client = new_client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InvalidInput(f"--scheduler: cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        with suppress(OSError):  # a scheduler that does not answer drops our tasks when the line closes
            client.close(timeout=1)


class Call:
    """A call that Dask passes on whole. It would take tuples and dataclasses apart in search of futures."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._function = partial(function, *arguments)
        self.__name__ = "matroid_parity"  # what Dask's dashboard and logs call the task

    def __call__(self) -> Any:
        return self._function()


class ClusterExecutor(Executor):
    """Dask's executor, except that calls which are cancelled stop, even if they have started."""

    def __init__(self, client: Any) -> None:
        self._executor = client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(Call(stoppable, partial(function, *args, **kwargs)))
        return future
