"""The scheduler, on a clock that moves only when the work says so."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from phrasebreak.pacing import give_way
from phrasebreak.scheduling import (
    COMPANY_S,
    LONE_SLICE_S,
    PATIENT_SLICES,
    SLICE_S,
    AbandonedError,
    Scheduler,
)


class Bench:
    def __init__(self):
        self.now, self.log, self.waits, self.batches = 0.0, [], [], []
        self.scheduler = Scheduler(
            on_wait=self.waits.append, on_batch=self.batches.append, clock=lambda: self.now
        )

    def work(self, name, slices):
        def run():
            for _ in range(slices):
                give_way()
                self.log.append(name)
                self.now += 1.001 * SLICE_S
            return name

        return run

    def start(self, name, slices, gone=None):
        return asyncio.ensure_future(self.scheduler.run(self.work(name, slices), gone))

    async def until(self, name, count):
        while self.log.count(name) < count:
            await asyncio.sleep(0)


@pytest.fixture
def bench():
    return Bench()


def halve(numbers):
    if any(number % 2 for number in numbers):
        raise ValueError("odd")
    return [number // 2 for number in numbers]


def test_short_work_waits_for_one_slice_of_long_work_at_most(bench):
    async def scenario():
        long = [bench.start("long", 100), bench.start("other", 100)]
        await bench.until("long", 5)
        before = len(bench.log)
        await bench.start("short", 1)
        assert await asyncio.gather(*long) == ["long", "other"]
        return bench.log.index("short") - before

    assert asyncio.run(scenario()) <= 1


def test_slices_are_longer_only_while_no_other_job_has_lately_come(bench):
    async def slice_size():
        await bench.until("long", bench.log.count("long") + 1)
        before = bench.log.count("long")
        await bench.until("long", before + 1)
        return bench.log.count("long") - before

    async def scenario():
        long = bench.start("long", 200)
        sizes = [await slice_size()]
        await bench.start("short", 1)
        sizes.append(await slice_size())
        bench.now += COMPANY_S
        await slice_size()
        sizes.append(await slice_size())
        await long
        return sizes

    lone = round(LONE_SLICE_S / SLICE_S)
    assert asyncio.run(scenario()) == [lone, 1, lone]


def test_middling_work_takes_turns_and_the_longest_goes_in_order(bench):
    async def scenario():
        long = [bench.start("first", 100), bench.start("second", 100)]
        await bench.until("first", 50)
        await bench.start("middling", 5)
        assert bench.log.count("first") < 60
        assert bench.log.count("second") == PATIENT_SLICES
        await asyncio.gather(*long)

    asyncio.run(scenario())


def test_a_smaller_job_does_not_wait_for_larger_ones_and_starves_none(bench):
    def start(name, slices):
        return asyncio.ensure_future(bench.scheduler.run(bench.work(name, slices), size=slices))

    async def scenario():
        large = [start("large", 500) for _ in range(6)]
        await bench.until("large", 200)
        await start("page", 100)
        assert 250 < bench.log.count("large") < 350
        await asyncio.gather(*large)

    asyncio.run(scenario())


def test_long_work_gets_its_share_under_a_flood_of_short_work(bench):
    async def scenario():
        long = bench.start("long", 100)
        while not long.done():
            await bench.scheduler.run(bench.work("short", 1))

    asyncio.run(scenario())
    assert 50 < bench.log.count("short") < 150


def test_what_arrives_together_is_one_batch_and_nothing_waits_for_more(bench):
    async def scenario():
        together = await asyncio.gather(*(bench.scheduler.batched(halve, n) for n in (2, 8, 4)))
        return together, await bench.scheduler.batched(halve, 6)

    assert asyncio.run(scenario()) == ([1, 4, 2], 3)
    assert (bench.batches, bench.waits) == ([3, 1], [0] * 4)


def test_items_on_their_way_through_the_loop_join_the_batch(bench):
    async def arrive(rounds):
        for _ in range(rounds):
            await asyncio.sleep(0)
        return await bench.scheduler.batched(halve, 2)

    async def scenario():
        await asyncio.gather(*map(arrive, [0, 0, 1, 2, 3, 20]))

    asyncio.run(scenario())
    assert bench.batches == [5, 1]


def test_an_error_stays_with_its_own_item_and_a_cancelled_one_is_left_out(bench):
    async def scenario():
        results = [bench.scheduler.batched(halve, n) for n in (2, 3, 4, 6)]
        results.pop().cancel()
        return await asyncio.gather(*results, return_exceptions=True)

    first, second, third = asyncio.run(scenario())
    assert (first, type(second), third, bench.batches) == (1, ValueError, 2, [3])


def test_work_is_dropped_when_its_client_goes_and_the_next_has_its_turn(bench):
    async def scenario():
        gone = asyncio.Event()
        left, stays = bench.start("left", 1000, gone.wait), bench.start("stays", 60)
        await bench.until("left", 40)
        gone.set()
        with pytest.raises(AbandonedError):
            await left
        return await stays

    assert asyncio.run(scenario()) == "stays"
    assert bench.log.count("left") <= 42


def test_a_late_error_reaches_the_caller_and_waiting_is_reported(bench):
    def fail():
        bench.work("failing", 3)()
        raise KeyError("late")

    async def scenario():
        await asyncio.gather(bench.start("first", 1), bench.start("second", 1))
        with pytest.raises(KeyError, match="late"):
            await bench.scheduler.run(fail)

    asyncio.run(scenario())
    assert bench.waits == pytest.approx([0, 1.001 * SLICE_S])


def test_a_scheduler_can_move_to_a_loop_on_another_thread(bench):
    def run(name):
        return asyncio.run(bench.scheduler.run(bench.work(name, 3)))

    with ThreadPoolExecutor(1) as pool:
        assert [run("here"), pool.submit(run, "there").result(), run("back")] == [
            "here",
            "there",
            "back",
        ]
