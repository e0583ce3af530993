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


@dataclass
class Cost:
    seconds: float = 0
    megabytes: float = 0


def within(work: str, cost: Cost, seconds: int = 0, megabytes: int = 0) -> Finding:
    limits = [(cost.seconds, seconds, "s"), (cost.megabytes, megabytes, "MB")]
    target = ", ".join(f"{most} {unit}" for _, most, unit in limits if most)
    met = all(used <= most for used, most, _ in limits if most)
    return Finding(work, f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB", target, met)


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
            cost.megabytes = max(cost.megabytes, _resident(group, only))
            time.sleep(0.25)

    sampler, started = gevent.spawn(sample), time.perf_counter()
    try:
        yield cost
    finally:
        cost.seconds = time.perf_counter() - started
        sampler.kill()


def _resident(group: int, only: str) -> float:
    """In MB, with a page that processes share divided among them."""
    kilobytes = 0
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):
            if os.getpgid(int(process.name)) == group and only in (process / "cmdline").read_text():
                kilobytes += int((process / "smaps_rollup").read_text().split("Pss:")[1].split()[0])
    return kilobytes / 1024
