"""Timing, memory, and the rows of the table. Memory is read from Linux's /proc."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import gevent


class Finding(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool


class Scale(NamedTuple):
    investors: int
    watchers: int  # of the live page
    posts: int  # by each of the clients that post at once
    rounds: int  # of paced keying


@dataclass
class Cost:
    seconds: float = 0
    megabytes: float = 0

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def within(work: str, cost: Cost, seconds: int) -> Finding:
    return Finding(work, str(cost), f"{seconds} s", cost.seconds <= seconds)


def against(work: str, cost: Cost, floor: float, times: int) -> Finding:
    ratio = cost.seconds / floor
    return Finding(work, f"{ratio:.1f}× {floor:.2f} s; {cost}", f"{times}×", ratio <= times)


def p95(seconds: Sequence[float]) -> float:
    """In milliseconds."""
    return sorted(seconds)[int(len(seconds) * 0.95)] * 1000


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def cost_of_process(*command: object, env: dict[str, str] | None = None) -> Cost:
    """Run a command to its end."""
    process = subprocess.Popen(
        list(map(str, command)), env=env, stdout=subprocess.DEVNULL, start_new_session=True
    )
    with watching(process.pid) as cost:
        if process.wait():
            raise RuntimeError(f"{command} failed")
    return cost


@contextmanager
def watching(group: int, only: str = "") -> Iterator[Cost]:
    """The time of a block, and the peak memory of a process group during it."""
    cost = Cost()

    def sample() -> None:
        while True:
            # In a real thread, or the clients that are being timed would wait for each reading.
            now = gevent.get_hub().threadpool.apply(_resident, (group, only))
            cost.megabytes = max(cost.megabytes, now)
            time.sleep(0.25)

    sampler, started = gevent.spawn(sample), time.perf_counter()
    try:
        yield cost
    finally:
        cost.seconds = time.perf_counter() - started
        sampler.kill()


@contextmanager
def on_one_core(group: int) -> Iterator[None]:
    """Hold a process group, and whatever it starts, to one core."""

    def allow(cores: set[int]) -> None:
        for process in _processes(group):
            with suppress(OSError):
                os.sched_setaffinity(int(process.name), cores)

    every_core = os.sched_getaffinity(0)
    allow({min(every_core)})
    try:
        yield
    finally:
        allow(every_core)


def _processes(group: int) -> Iterator[Path]:
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getpgid(int(process.name)) == group:
                yield process


def _resident(group: int, only: str) -> float:
    """In MB, with a page that processes share divided among them."""
    kilobytes = 0
    for process in _processes(group):
        with suppress(OSError, IndexError):
            if only in (process / "cmdline").read_text():
                kilobytes += int((process / "smaps_rollup").read_text().split("Pss:")[1].split()[0])
    return kilobytes / 1024
