"""Share one event loop between short work and long, and gather like work into batches.

Work is an ordinary function. It runs on the loop's own thread, in a greenlet, and is set aside at
its next `pacing.give_way` once its slice is used up. A second thread would make every short job
fight it for the interpreter lock.
"""

import asyncio
import math
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from contextlib import AsyncExitStack
from functools import partial
from typing import Any, NamedTuple, TypeVar

from greenlet import getcurrent, greenlet

from phrasebreak.pacing import on_give_way

Item = TypeVar("Item")
Result = TypeVar("Result")
BatchWork = Callable[[Sequence[Item]], Sequence[Result]]

SLICE_S = 0.002
LONE_SLICE_S, COMPANY_S = 0.012, 10.0
"""Each turn costs time, so slices are longer once no job has had to wait for `COMPANY_S`."""
PATIENT_SLICES = 25
"""After this many, jobs of like size go on one at a time and in order.

Sizes are alike within a factor of two. So no job waits for a much larger one to finish, none
starves, and together they hold at most a few times the memory of the largest.
"""
_MOST_SLICES_OWED = 10
_LARGE_BATCH, _QUIET_ROUNDS = 32, 2
_ROUNDS_BETWEEN_SLICES = 7
"""Of the event loop: enough for a short job to arrive, be batched and be answered."""


class AbandonedError(Exception):
    """Nobody wants the result any more."""


class _Waiting(NamedTuple):
    item: Any
    result: asyncio.Future[Any]
    since: float


class _Runner:
    """A greenlet that does one job after another, since a new one has to map a stack."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._greenlet = greenlet(self._serve)
        self._deadline = 0.0
        self.work: Callable[[], Any] | None = None
        self.result: Any = None

    @property
    def done(self) -> bool:
        return self.work is None

    @property
    def is_of_this_thread(self) -> bool:
        return self._greenlet.parent is getcurrent()

    def advance(self, seconds: float) -> None:
        """Run for about this long. Raises what the work raises, and is then of no further use."""
        self._deadline = self._clock() + seconds
        self._greenlet.switch()

    def drop(self) -> None:
        if not self._greenlet.dead:
            self._greenlet.throw()

    def _serve(self) -> None:
        on_give_way.set(self._give_way)
        while self.work:
            self.result = self.work()
            self.work = None
            self._step_aside()

    def _give_way(self) -> None:
        if self._clock() >= self._deadline:
            self._step_aside()

    def _step_aside(self) -> None:
        if self._greenlet.parent is not None:
            self._greenlet.parent.switch()


class Scheduler:
    def __init__(
        self,
        *,
        on_wait: Callable[[float], object] = lambda _: None,
        on_batch: Callable[[int], object] = lambda _: None,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        """`on_wait` is told how long each job waited, and `on_batch` each batch's size."""
        self._on_wait, self._on_batch, self._clock = on_wait, on_batch, clock
        self._turn = asyncio.Lock()
        self._lanes: dict[int, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._batches: dict[BatchWork[Any, Any], list[_Waiting]] = {}
        self._spare: _Runner | None = None
        self._unfinished = 0
        self._company_until = -math.inf
        self._tasks: set[asyncio.Task[None]] = set()

    async def run(
        self,
        work: Callable[[], Result],
        gone: Callable[[], Awaitable[object]] | None = None,
        *,
        size: int = 0,
    ) -> Result:
        """Do work in slices. If `gone` returns first, drop it and raise `AbandonedError`."""
        since = self._clock()
        await asyncio.sleep(0)  # Everything that has arrived is counted before any of it runs.
        return await self._sliced(work, gone, self._on_wait, self._clock() - since, size)

    def batched(self, work: BatchWork[Item, Result], item: Item) -> asyncio.Future[Result]:
        """Do `work` on the item and on all that arrive with it. Nothing waits for more to come."""
        loop = asyncio.get_running_loop()
        if work not in self._batches:
            self._batches[work] = []
            task = loop.create_task(self._run_batch(work))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        result = loop.create_future()
        self._batches[work].append(_Waiting(item, result, self._clock()))
        return result

    async def _run_batch(self, work: BatchWork[Any, Any]) -> None:
        await _gathered(self._batches[work])
        batch = [waiting for waiting in self._batches.pop(work) if not waiting.result.done()]
        if not batch:
            return
        self._on_batch(len(batch))
        started = self._clock()

        def report(waited_s: float) -> None:
            for waiting in batch:
                self._on_wait(started - waiting.since + waited_s)

        await self._sliced(partial(_settle, work, batch), None, report, 0.0)

    async def _sliced(
        self,
        work: Callable[[], Result],
        gone: Callable[[], Awaitable[object]] | None,
        report: Callable[[float], object],
        waited_s: float,
        size: int = 0,
    ) -> Result:
        if self._unfinished:
            self._company_until = self._clock() + COMPANY_S
        job = self._take_spare() or _Runner(self._clock)
        job.work = work
        self._unfinished += 1
        try:
            job.advance(SLICE_S)
            if not job.done:
                waited_s += await unless(gone, self._finish(job, size))
        except BaseException:
            job.drop()
            raise
        finally:
            self._unfinished -= 1
        report(waited_s)
        result: Result = job.result
        job.result = None
        self.release()
        self._spare = job
        return result

    def release(self) -> None:
        """Free the greenlet that is kept for the next job."""
        if spare := self._take_spare():
            spare.drop()

    def _take_spare(self) -> _Runner | None:
        spare, self._spare = self._spare, None
        return spare if spare and spare.is_of_this_thread else None

    async def _finish(self, job: _Runner, size: int) -> float:
        """Take turns with other jobs until this one is done. Returns the time spent waiting."""
        waited_s, slices = 0.0, 1
        async with AsyncExitStack() as held:
            while not job.done:
                since = self._clock()
                if slices == PATIENT_SLICES:
                    await held.enter_async_context(self._lanes[size.bit_length()])
                async with self._turn:
                    owed_s = await self._let_others_in()
                    waited_s += self._clock() - since
                    slice_s = SLICE_S if self._clock() < self._company_until else LONE_SLICE_S
                    job.advance(max(slice_s, owed_s))
                slices += 1
        return waited_s

    async def _let_others_in(self) -> float:
        """Returns the time that they took. Long jobs get as much, so they cannot starve."""
        since = self._clock()
        for _ in range(_ROUNDS_BETWEEN_SLICES):
            await asyncio.sleep(0)
        return min(self._clock() - since, _MOST_SLICES_OWED * SLICE_S)


async def _gathered(batch: list[_Waiting]) -> None:
    """Under load, let in what is on its way through the loop. A lone item goes at once."""
    quiet_rounds = 0
    while quiet_rounds < _QUIET_ROUNDS and 1 < len(batch) < _LARGE_BATCH:
        size = len(batch)
        await asyncio.sleep(0)
        quiet_rounds = 0 if len(batch) > size else quiet_rounds + 1


def _settle(work: BatchWork[Any, Any], batch: Sequence[_Waiting]) -> None:
    """Give each item its result. If the batch fails, each is tried alone, for its own error."""
    try:
        results = work([waiting.item for waiting in batch])
    except Exception as error:
        if len(batch) > 1:
            for waiting in batch:
                _settle(work, [waiting])
        elif not batch[0].result.done():
            batch[0].result.set_exception(error)
        return
    for waiting, result in zip(batch, results, strict=True):
        if not waiting.result.done():
            waiting.result.set_result(result)


async def unless(gone: Callable[[], Awaitable[object]] | None, work: Awaitable[Result]) -> Result:
    """Do the work. If `gone` returns first, cancel it and raise `AbandonedError`."""
    if gone is None:
        return await work
    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(gone())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise AbandonedError
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
