"""Runs `vitaledge` as a user would, and measures the whole process."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

VITALEDGE = str(Path(sys.executable).with_name("vitaledge"))
_POLL_S = 0.05


@dataclass(frozen=True)
class Run:
    wall_s: float
    peak_mb: float


def keep_to_one_core() -> None:
    """For this process and its children, where the system allows it."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def run_vitaledge(*arguments: str | Path) -> Run:
    """Memory is polled, since a child's own count starts from its parent's."""
    start_s, command = time.perf_counter(), [VITALEDGE, *map(str, arguments)]
    ended = threading.Event()
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        peak_bytes = pool.submit(_peak_bytes, psutil.Process(child.pid), ended)
        try:
            # With a timeout this would poll many times as often, on the core that is being timed.
            child.wait()
            wall_s = time.perf_counter() - start_s
        finally:
            ended.set()
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return Run(wall_s, peak_bytes.result() / 1e6)


def _peak_bytes(process: psutil.Process, ended: threading.Event) -> int:
    peak_bytes = 0
    with suppress(psutil.NoSuchProcess):
        while not ended.wait(_POLL_S):
            peak_bytes = max(peak_bytes, process.memory_info().rss)
    return peak_bytes
