"""Makes the supply that a command line asks for."""

import logging
import math
import os
from datetime import tzinfo

from edge_client.errors import InputError
from edge_client.live.state import Origin
from edge_client.live.supply import Playback, Sensing, Supply
from edge_client.readings import Placement, Source
from edge_client.sensors.choice import SensorSettings
from edge_client.sensors.clock import EARLIEST_MS, wall_ms
from edge_client.sensors.replay import shift_to_end_at, shifted
from edge_client.sensors.simulator import Simulator
from health_protocol.times import DAY_MS

log = logging.getLogger(__name__)

_READ_BYTES = 65_536


def simulation(zone: tzinfo, speed: float, days: float | None, seed: int) -> Supply:
    """So many days up to the present. Without `days` it is endless, from a day ago if fast."""
    window_ms = Placement.WRIST.window_s * 1000
    now_ms = max(wall_ms(), EARLIEST_MS) // window_ms * window_ms
    if days is None:
        source = Simulator(now_ms - DAY_MS if speed > 1 else now_ms, seed=seed, zone=zone)
    else:
        start_ms = now_ms - math.ceil(round(days * DAY_MS) / window_ms) * window_ms
        source = Simulator(start_ms, now_ms, seed=seed, zone=zone)
    hold = days is None and speed > 1 and wall_ms() >= EARLIEST_MS
    return Playback(Origin.SIMULATED, source, Placement.WRIST, zone, speed, hold_at_present=hold)


def replay(
    source: Source, zone: tzinfo, placement: Placement, speed: float, move_from_ms: int | None
) -> Supply:
    """With `move_from_ms`, the time of the last reading, the recording ends at the present."""
    if move_from_ms is not None:
        source = shifted(source, shift_to_end_at(move_from_ms, wall_ms(), placement.window_s))
    return Playback(Origin.REPLAY, source, placement, zone, speed)


def sensing(chosen: SensorSettings, zone: tzinfo, stdin: bool) -> Supply:
    """The chosen sensors, with standard input if asked."""
    sensors = chosen.sensors()
    if stdin:
        from edge_client.sensors.json_lines import JsonLines

        lines = JsonLines(lambda: os.read(0, _READ_BYTES), zone)
        if not sensors and lines.is_recording():
            log.warning("The lines come faster than their times go by, so they count as a replay.")
            return Playback(Origin.REPLAY, lines.recorded(), chosen.worn_at(), zone)
        sensors.append(lines)
    if not sensors:
        raise InputError(
            "no sensor is named. Find one with `vitaledge scan`, "
            "or try `vitaledge monitor --simulate`"
        )
    return Sensing(sensors, chosen.worn_at(), zone)
