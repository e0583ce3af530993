"""Speed and memory, measured against real servers on loopback. Run `make bench`."""
