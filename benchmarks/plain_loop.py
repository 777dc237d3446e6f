"""The reference design as published: two float32 networks and a commit for every sample.

It is given every advantage that leaves it that design: windows arrive ready-made, LiteRT uses its
fastest kernels, baselines are running sums, and the database writes ahead. The weights are
untrained, which changes nothing about speed.
"""

import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import sqlcipher3
from ai_edge_litert.interpreter import Interpreter
from numpy.typing import NDArray

from benchmarks.recordings import TO_10_HZ
from edge_client.windows import Window
from health_protocol.samples import Activity
from training.datasets import CHECKOUT

_NETWORKS = CHECKOUT / ".cache" / "benchmarks"
_CONTEXT_SAMPLES = 12
_STILL = np.zeros((50, 6), np.float32)


class PlainLoop:
    """Keeps its state and its database from one call to the next."""

    def __init__(self, database: Path) -> None:
        self._activity, self._anomaly = _interpreter("activity"), _interpreter("anomaly")
        self._recent = deque([[0.0] * 9] * _CONTEXT_SAMPLES, _CONTEXT_SAMPLES)
        self._sums = [[1.0, 70.0, 70.0**2 + 100] for _ in Activity]
        self._connection = sqlcipher3.connect(database)
        self._connection.execute(f"PRAGMA key = \"x'{'ab' * 32}'\"")
        self._connection.execute("PRAGMA journal_mode = WAL")
        self._connection.execute(
            "CREATE TABLE samples (time INTEGER PRIMARY KEY, rate, spo2, steps, activity, score)"
        )

    def cycle_times_s(self, windows: Iterable[Window]) -> list[float]:
        """How long each window takes, from its readings to its committed row."""
        times_s = []
        for window in windows:
            start_s = time.perf_counter()
            self._cycle(window)
            times_s.append(time.perf_counter() - start_s)
        return times_s

    def _cycle(self, window: Window) -> None:
        accel, gyro = window.accel, window.gyro
        motion = np.hstack((accel.values, gyro.values))[::TO_10_HZ] if accel and gyro else _STILL
        state = int(_call(self._activity, motion).argmax())
        bpm, spo2 = window.heart_rate or 0.0, window.spo2 or 0.0
        strength = float(np.linalg.norm(motion[:, :3], axis=1).mean())
        one_hot = [float(state == index) for index in range(len(Activity))]
        self._recent.append([bpm / 100, spo2 / 100, strength / 10, *one_hot])
        recent = np.array(self._recent)
        error = float(((_call(self._anomaly, recent) - recent) ** 2).mean())
        count, total, squares = self._sums[state]
        deviation = abs(bpm - total / count) / (squares / count - (total / count) ** 2) ** 0.5
        self._sums[state] = [count + 1, total + bpm, squares + bpm**2]
        row = (window.start_ms, bpm, spo2, window.steps, state, 0.6 * error + 0.4 * deviation)
        with self._connection:
            self._connection.execute("INSERT INTO samples VALUES (?, ?, ?, ?, ?, ?)", row)

    def close(self) -> None:
        self._connection.close()


def _call(
    network: tuple[Interpreter, int, int], values: NDArray[np.floating]
) -> NDArray[np.float32]:
    interpreter, input_index, output_index = network
    interpreter.set_tensor(input_index, values[None].astype(np.float32))
    interpreter.invoke()
    result: NDArray[np.float32] = interpreter.get_tensor(output_index)[0]
    return result


def _interpreter(name: str) -> tuple[Interpreter, int, int]:
    interpreter = Interpreter(model_path=str(_network(name)), num_threads=1)
    interpreter.allocate_tensors()
    [given], [taken] = interpreter.get_input_details(), interpreter.get_output_details()
    return interpreter, given["index"], taken["index"]


def _network(name: str) -> Path:
    file = _NETWORKS / f"{name}.tflite"
    if not file.exists():
        # In another process, so that TensorFlow's threads and memory stay out of the timings.
        command = [sys.executable, "-m", "benchmarks.reference_networks", str(_NETWORKS)]
        subprocess.run(command, check=True, capture_output=True, cwd=CHECKOUT)
    return file
