"""Hands runs to a Dask cluster, a few batches at a time, so that memory does not grow."""

from __future__ import annotations

import copy
import functools
import itertools
import queue
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from seahold.core.errors import SeaholdError
from seahold.tools.campaigns.file_transfer import FileRecorder
from seahold.tools.campaigns.inputs import FileFinder
from seahold.tools.campaigns.worker import VERSION, Job, Outcome, Row, failed, run_batch

BATCH_S = 0.5
"""Long enough to hide Dask's cost for a task, and short enough to lose little with a worker."""
MOST_IN_BATCH = 100
_BATCHES_A_THREAD = 3
_POLL_S = 1.0
_PATIENCE_S = 10.0
_MOST_KILLS = 2  # Each stands for several deaths: Dask itself retries a task three times.


class Engine:
    """Runs jobs on a Dask client's workers, and sends them the files that the jobs read.

    `files` records those files. `tell` takes a notice for the user.
    """

    def __init__(self, client: Any, files: FileRecorder, tell: Callable[[str], None]) -> None:
        self._client, self._files, self._tell = client, files, tell
        self._finder = FileFinder(files)
        self._snapshot: Any = None
        self._files_sent = -1
        self._run_s = BATCH_S
        self._threads, self._counted_at = 0, -_POLL_S
        self._staffed_at = time.monotonic()

    def run(self, jobs: Iterable[Job], count: int) -> Iterator[dict[int, Row]]:
        """Yields rows by their job's number as they finish, in no order."""
        from distributed import KilledWorker

        fresh, left = iter(jobs), count
        again: deque[list[Job]] = deque()
        flying: dict[Any, list[Job]] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        kills: Counter[int] = Counter()
        try:
            while left or again or flying:
                window = _BATCHES_A_THREAD * max(self._count_threads(), 1)
                while (left or again) and len(flying) < window:
                    if not again:
                        size = min(BATCH_S / self._run_s, left / window, MOST_IN_BATCH)
                        again.append(list(itertools.islice(fresh, max(int(size), 1))))
                        left -= len(again[0])
                    future = self._submit(again[0])
                    flying[future] = again.popleft()
                    future.add_done_callback(finished.put)
                try:
                    batch = flying.pop(future := finished.get(timeout=_POLL_S))
                except queue.Empty:
                    continue
                try:
                    rows = self._take(_result(future))
                except KilledWorker:
                    # Alone, a run that kills its worker takes no other with it.
                    kills.update(number for number, _ in batch)
                    reason = "its worker died each time that it was tried"
                    rows = {n: failed(r, reason) for n, r in batch if kills[n] > _MOST_KILLS}
                    again += ([job] for job in batch if job[0] not in rows)
                if rows:
                    yield rows
        except (CancelledError, OSError, RuntimeError):
            raise SeaholdError("contact with the Dask scheduler was lost") from None

    def _submit(self, batch: list[Job]) -> Any:
        for _, request in batch:
            self._finder.record(request)
        # Inside a partial, Dask does not search the arguments for tasks of its own.
        if self._files_sent != len(self._files.digests):
            self._files_sent = len(self._files.digests)
            # As a task and not scattered, so that it outlives the worker that holds it.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                deliver = functools.partial(copy.copy, self._files.snapshot())
                self._snapshot = self._client.submit(deliver, key=f"files-{uuid.uuid4().hex}")
        task = functools.partial(run_batch, batch)
        return self._client.submit(task, self._snapshot, key=f"runs-{uuid.uuid4().hex}")

    def _take(self, outcome: Outcome) -> dict[int, Row]:
        if outcome.version != VERSION:
            raise SeaholdError(f"a worker has seahold {outcome.version}, and this is {VERSION}")
        # Batches grow by halves of the way, since a few quick runs promise little.
        each = outcome.seconds / len(outcome.rows)
        self._run_s = max(each, min(self._run_s, BATCH_S) / 2)
        return outcome.rows

    def _count_threads(self) -> int:
        now = time.monotonic()
        if now - self._counted_at >= _POLL_S:
            self._threads, self._counted_at = sum(self._client.nthreads().values()), now
            if self._threads:
                self._staffed_at = now
            elif now - self._staffed_at > _PATIENCE_S:
                self._tell("The cluster has no workers. Waiting for one to join.")
                self._staffed_at = float("inf")
        return self._threads


def _result(future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result()
    except (KilledWorker, CancelledError, OSError):
        raise
    except Exception as error:  # A run's own errors never leave the worker.
        raise SeaholdError(
            f"the cluster cannot run seahold ({type(error).__name__}: {error}). Its scheduler "
            f"and its workers all need seahold {VERSION}"
        ) from None
    return outcome
