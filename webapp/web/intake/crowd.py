"""Whether more investors are opening their pages than this process can draw whole."""

import time
from collections import deque

MOST_A_SECOND = 30


class Crowd:
    def __init__(self) -> None:
        self._arrivals = deque[float]()  # of the last second

    def join(self) -> bool:
        """Count one more, and say whether that is too many."""
        now, arrivals = time.monotonic(), self._arrivals
        arrivals.append(now)
        while arrivals[0] < now - 1:
            arrivals.popleft()
        return len(arrivals) > MOST_A_SECOND
