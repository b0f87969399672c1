"""Runs dealt out to worker processes in short batches, with none lost when a worker dies."""

import gc
import os
import pickle
import queue
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, Protocol

from simulator.deferred_imports import defer_unused_imports, is_deferring
from simulator.sweeps.paths import Changes
from simulator.sweeps.runs import Outcome, SweptStudy, run_batch
from simulator.version import VERSION

MOST_DEATHS = 3
MOST_RUNS_IN_A_BATCH = 500
_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_DIED = Outcome(error="Each worker that took this run died, perhaps for lack of memory.", may_pass=True)

_packed_study = b""  # set once in each local worker


class Pool(Protocol):
    """Workers that each take one batch at a time."""

    def workers(self) -> Collection[str]:
        """The names of the workers that there are at present."""

    def submit(self, worker: str, batch: bytes) -> Any:
        """Start a pickled list of changes on a worker, and return a future."""

    def result(self, worker: str, future: Any) -> list[Outcome] | None:
        """The outcomes of a finished future, or None if the worker died."""

    def close(self) -> None:
        """Stop all work."""


def run_on(pool: Pool, runs: Mapping[str, Changes]) -> Iterator[tuple[str, Outcome]]:
    """Each run's key and outcome, as soon as it is known."""
    backlog = _Backlog(runs)
    busy: dict[str, tuple[list[str], Any]] = {}
    finished: queue.SimpleQueue[str] = queue.SimpleQueue()
    while backlog.waiting or busy:
        workers = pool.workers()
        for worker in workers:
            if worker not in busy and backlog.waiting:
                keys = backlog.take(len(workers))
                future = pool.submit(worker, pickle.dumps([runs[key] for key in keys]))
                future.add_done_callback(lambda _, worker=worker: finished.put(worker))
                busy[worker] = keys, future
        try:
            worker = finished.get(timeout=1)  # wakes now and then to look for workers that have joined
        except queue.Empty:
            continue
        keys, future = busy.pop(worker)
        yield from backlog.settle(keys, pool.result(worker, future))


class _Backlog:
    """The runs still to do. After a death, each run of that batch goes alone, which shows the one that kills."""

    def __init__(self, keys: Collection[str]) -> None:
        self.waiting = deque(keys)
        self._deaths: Counter[str] = Counter()
        self._size = 1

    def take(self, workers: int) -> list[str]:
        keys = [self.waiting.popleft()]
        size = 1 if keys[0] in self._deaths else min(self._size, 1 + len(self.waiting) // workers)
        while len(keys) < size and self.waiting[0] not in self._deaths:
            keys.append(self.waiting.popleft())
        return keys

    def settle(self, keys: list[str], outcomes: list[Outcome] | None) -> list[tuple[str, Outcome]]:
        if outcomes is None:
            self._deaths.update(keys)
            outcomes = [_DIED] if self._deaths[keys[0]] >= MOST_DEATHS else []
        else:
            self._size = min(2 * len(outcomes), MOST_RUNS_IN_A_BATCH) if len(outcomes) == len(keys) else len(outcomes)
        self.waiting.extendleft(reversed(keys[len(outcomes) :]))
        return list(zip(keys, outcomes, strict=False))


class LocalPool:
    """Processes on this machine, from joblib. Each has an executor to itself, so that its death disturbs no other."""

    def __init__(self, study: SweptStudy, processes: int, cores_each: int) -> None:
        self._packed, self._cores_each = study.packed(), cores_each
        self._names = [str(number) for number in range(processes)]
        self._executors: dict[str, Any] = {}
        self._busy: set[str] = set()

    def workers(self) -> Collection[str]:
        return self._names

    def submit(self, worker: str, batch: bytes) -> Any:
        if worker not in self._executors:
            self._executors[worker] = self._new_executor()
        self._busy.add(worker)
        try:
            with _deaf_to_interrupts():
                return self._executors[worker].submit(_run_local_batch, batch, self._cores_each)
        except BrokenProcessPool:  # it died between two batches
            self._executors.pop(worker).shutdown(kill_workers=True)
            return self.submit(worker, batch)

    def result(self, worker: str, future: Any) -> list[Outcome] | None:
        self._busy.discard(worker)
        try:
            return list(future.result())
        except BrokenProcessPool:
            self._executors.pop(worker).shutdown(kill_workers=True)
            return None

    def close(self) -> None:
        for worker, executor in self._executors.items():
            executor.shutdown(wait=worker in self._busy, kill_workers=worker in self._busy)

    def _new_executor(self) -> Any:
        from joblib.externals.loky import ProcessPoolExecutor

        limits = [*(f"{library}_NUM_THREADS" for library in _THREAD_LIMITS), "VECLIB_MAXIMUM_THREADS"]
        environment = dict.fromkeys(limits, str(self._cores_each))
        start = (self._packed, os.getpid(), gc.get_threshold(), is_deferring())
        return ProcessPoolExecutor(1, initializer=_start_worker, initargs=start, env=environment)


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Hold Ctrl-C back while a worker may start. It inherits that, and so prints no traceback as it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # when it starts, it lets Ctrl-C through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(packed: bytes, parent: int, gc_threshold: tuple[int, int, int], deferring: bool) -> None:
    global _packed_study
    _packed_study = packed
    # No run is made while the workers load, so they load as quickly as their parent did.
    gc.set_threshold(*gc_threshold)
    if deferring:
        defer_unused_imports()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops its workers
    os.dup2(2, 1)  # what a plugin prints must not spoil --json
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _run_local_batch(batch: bytes, jobs: int) -> list[Outcome]:
    outcomes = run_batch(_packed_study, batch, jobs, VERSION)
    if not gc.get_freeze_count():
        gc.freeze()  # joblib may collect garbage every second, which need not walk the libraries just loaded
    return outcomes
