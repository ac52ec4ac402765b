"""Brings a part to the workers of a Dask cluster.

A plugin reaches each worker once, also one that joins later. Scattered data would be dropped between tasks,
and would draw them all to the workers that have it.
"""

from __future__ import annotations

import contextlib
import uuid
from typing import Any

from distributed import WorkerPlugin

from cyclesieve import _core
from cyclesieve._run import background, tasks
from cyclesieve._run.background import Poll


class PartUpload:
    """Starts when it is made. It ends once every worker has answered, which may be never."""

    def __init__(self, client: Any, key: str, payload: bytes) -> None:
        self._client, self._name = client, f"cyclesieve-{uuid.uuid4().hex}"
        self._outcome = background.start(
            lambda: client.register_plugin(_PartPlugin(key, payload), self._name)
        )

    def wait(self, seconds: float, poll: Poll) -> None:
        """Raise if a worker lacks this version of the package. One that has died or hangs is no reason to."""
        if background.wait(self._outcome, seconds, poll):
            error = self._outcome.exception()
            if isinstance(error, ImportError | ValueError):
                raise error

    def withdraw(self) -> None:
        """Free the part on the workers, which ends its tasks. Blocks for as long as any worker does."""
        is_under_way = not self._outcome.done()
        self._unregister()
        if is_under_way:
            # The part may have been overtaken. An empty plugin of its name displaces it wherever it is.
            background.wait(self._outcome)
            with contextlib.suppress(Exception):
                self._client.register_plugin(WorkerPlugin(), self._name)
            self._unregister()

    def _unregister(self) -> None:
        with contextlib.suppress(Exception):
            self._client.unregister_worker_plugin(self._name)


class _PartPlugin(WorkerPlugin):
    def __init__(self, key: str, payload: bytes) -> None:
        self._version, self._key, self._payload = _core.__version__, key, payload

    def setup(self, worker: object) -> None:
        tasks.check_version(self._version)
        tasks.hold(self._key, _core.StoredPart(self._payload))

    def teardown(self, worker: object) -> None:
        with contextlib.suppress(KeyError, IndexError):
            tasks.release(self._key)
