"""Detecting when more investors open their pages than this process can render in full."""

import time
from collections import deque

MOST_A_SECOND = 30


class Crowd:
    def __init__(self) -> None:
        self._arrivals = deque[float]()  # the times of the last second's arrivals

    def join(self) -> bool:
        """Count one more arrival, and tell whether the last second has had too many."""
        now, arrivals = time.monotonic(), self._arrivals
        arrivals.append(now)
        while arrivals[0] < now - 1:
            arrivals.popleft()
        return len(arrivals) > MOST_A_SECOND
