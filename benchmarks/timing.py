"""Timing that the benchmarks share."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

Work = Callable[[], object]
Case = Callable[[], tuple[float, ...]]
"""Does some work, and gives its readings."""
Key = TypeVar("Key")
CVDGL = (sys.executable, "-m", "cvdgl")

# A child's peak counts its parent's memory at the fork, so a small process stands between.
_MEASURE = """
import subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
seconds, peak = time.perf_counter() - start, float("nan")
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
print(seconds, peak / 1e6)
sys.exit(status)
"""


def measured(*command: str | Path, status: int = 0) -> tuple[float, float]:
    """A whole process: seconds, and peak megabytes (not on Windows)."""
    words = [sys.executable, "-S", "-c", _MEASURE, *map(str, command)]
    result = subprocess.run(words, capture_output=True, text=True, check=False)
    assert result.returncode == status, result.stderr
    seconds, megabytes = map(float, result.stdout.split())
    return seconds, megabytes


def seconds_of(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(cases: Mapping[Key, Case], rounds: int) -> dict[Key, list[float]]:
    """Cases take turns, so a busy moment slows them all alike. A first round only warms up."""
    readings = [{name: case() for name, case in cases.items()} for _ in range(1 + rounds)][1:]
    return {
        name: [*map(statistics.median, zip(*(each[name] for each in readings), strict=True))]
        for name in cases
    }


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
