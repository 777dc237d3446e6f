"""Where a format puts what it finds in one document: readings, bad rows and remarks."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge_client.files.faults import FileError, NotARecordingError, counted, printable
from edge_client.files.local_clock import unix_ms
from edge_client.files.options import ReadOptions
from edge_client.files.possible import possible_values
from edge_client.files.spool import Spool, Track
from edge_client.readings import Channel
from edge_client.zones import QUARTER_HOUR_MS

_PLACES_SHOWN = 5
# Beyond "a few" bad rows, the likelier truth is that we are misreading the file.
_ALWAYS_TOLERATED_ROWS = 20
_TOLERATED_SHARE = 0.25
_HOPELESS_ROWS = 20_000
# A file can name any number of devices; the rest count as one.
_MAX_DEVICES = 64
_NAMES = {
    Channel.HEART_RATE: "heart rate",
    Channel.RR_MS: "beat interval",
    Channel.SPO2: "SpO2 value",
    Channel.STEPS: "step count",
}


class MotionPart(StrEnum):
    """A document with half of the acceleration. The value is the word for it in a file's name."""

    MOVEMENT = "accelerometer"
    GRAVITY = "gravity"


@dataclass(frozen=True)
class Times:
    """Unix milliseconds for some rows, and the offset that each row stated (NaN for none)."""

    time_ms: NDArray[np.int64]
    offset_s: NDArray[np.float64] | None = None

    def __getitem__(self, rows: NDArray[np.bool_]) -> "Times":
        return Times(self.time_ms[rows], None if self.offset_s is None else self.offset_s[rows])


class Intake:
    """`place` is what the format's positions are called: line, row or record."""

    def __init__(self, name: str, spool: Spool, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.place = "line"
        self.motion_part: MotionPart | None = None
        self.rows = 0
        self.skipped = 0
        self.column_names: set[str] = set()
        self.tracks: dict[tuple[Channel, str], Track] = {}
        self._spool = spool
        self._first_faults: list[tuple[int, str]] = []
        self._impossible: Counter[Channel] = Counter()
        self._remarks: dict[str, None] = {}
        self._is_undated = False
        self._knows_zone = False

    def add(
        self,
        channel: Channel,
        times: Times,
        values: NDArray[np.float64],
        *,
        device: str = "",
        unit: str | None = None,
    ) -> None:
        """Take readings in any order. NaN is not measured. Steps may have a second column: the
        milliseconds that each count covers."""
        values, is_kept, impossible = possible_values(channel, values)
        self._impossible[channel] += impossible
        if not is_kept.all():
            times, values = times[is_kept], values[is_kept]
        if channel is Channel.STEPS and values.ndim == 1:
            values = np.column_stack((values, np.zeros(len(values))))
        if len(values):
            self._spool.add(self._track(channel, device, unit), times.time_ms, values)
            self.add_offsets(times)

    def add_by_device(
        self, channel: Channel, times: Times, values: NDArray[np.float64], devices: NDArray[Any]
    ) -> None:
        """As `add`, where each row names the device that measured it."""
        for device in sorted(set(devices.tolist())):
            rows = devices == device
            self.add(channel, times[rows], values[rows], device=device)

    def add_rate_from_beats(self, times: Times, intervals: NDArray[np.float64]) -> None:
        """Take a heart rate from each beat, for a document that gives none."""
        rr_ms, is_beat, _ = possible_values(Channel.RR_MS, intervals)
        self.add(Channel.HEART_RATE, times[is_beat], 60_000 / rr_ms[is_beat])

    def add_offsets(self, times: Times) -> None:
        """Take the wearer's zone from these times. `add` does so itself."""
        if times.offset_s is None:
            return
        stated = times[~np.isnan(times.offset_s)]
        assert stated.offset_s is not None
        quarter = stated.time_ms // QUARTER_HOUR_MS
        is_news = np.ones(len(quarter), bool)
        is_news[1:] = (quarter[1:] != quarter[:-1]) | (stated.offset_s[1:] != stated.offset_s[:-1])
        self._knows_zone |= bool(stated.offset_s.any())
        track = self._track(Channel.UTC_OFFSET_S, "", None)
        self._spool.add(track, stated.time_ms[is_news], stated.offset_s[is_news])

    def skip(self, position: int, cause: str) -> None:
        """Count a row that cannot be read."""
        self.skipped += 1
        self._first_faults = sorted([*self._first_faults, (position, cause)])[:_PLACES_SHOWN]
        if self.skipped > max(_HOPELESS_ROWS, self.rows):
            raise self._too_many_faults()

    def remark(self, sentence: str) -> None:
        self._remarks[sentence] = None

    def undated(self, reason: str | None) -> None:
        """Say that times count from some moment that the file does not give."""
        self._is_undated = True
        if reason and self.options.start is None:
            self.remark(
                f"{reason}, so its dates and clock times are not real (shown from 1970-01-01); "
                "--start says when it began"
            )

    def at(self, position: int) -> str:
        return f"{self.place} {position}"

    def error(self, cause: str, position: int | None = None) -> FileError:
        return FileError(self.name, cause, self.at(position) if position else None)

    def finish(self) -> None:
        """Raise unless the document as a whole can be trusted."""
        tolerated = max(_ALWAYS_TOLERATED_ROWS, _TOLERATED_SHARE * (self.rows + self.skipped))
        if self.skipped > min(tolerated, self.rows) or (self.skipped and not self.tracks):
            raise self._too_many_faults()
        if not self.tracks:
            cause = "; ".join(
                ["holds no heart rate, SpO2, steps or acceleration", *self._left_out()]
            )
            raise NotARecordingError(self.name, cause)
        if not self._knows_zone and (offsets := self.tracks.get((Channel.UTC_OFFSET_S, ""))):
            offsets.is_dropped = True  # +00:00 throughout is how programs write UTC, anywhere
        tracks = list(self.tracks.values())
        if self._is_undated and self.options.start and (span := self._spool.span_ms(tracks)):
            self._spool.shift(tracks, unix_ms(self.options.start, self.options.zone) - span[0])

    def notes(self) -> list[str]:
        sentences = [*self._remarks, *self._left_out()]
        if self.skipped:
            positions = ", ".join(str(position) for position, _ in self._first_faults)
            more = ", ..." if self.skipped > _PLACES_SHOWN else ""
            places = self.place if self.skipped == 1 else f"{self.place}s"
            sentences.insert(
                0,
                f"skipped {counted(self.skipped, 'bad row')} ({places} {positions}{more}); "
                f"the first: {self._first_faults[0][1]}",
            )
        return [printable(f"{self.name}: {sentence}.") for sentence in sentences]

    def _left_out(self) -> list[str]:
        return [
            f"left out {counted(count, 'impossible ' + _NAMES.get(channel, f'{channel} value'))}"
            for channel, count in self._impossible.items()
            if count
        ]

    def _too_many_faults(self) -> FileError:
        position, cause = self._first_faults[0]
        if self.skipped > 1:
            cause += f" ({self.skipped:,} of {self.rows + self.skipped:,} rows cannot be read)"
        return self.error(cause, position)

    def _track(self, channel: Channel, device: str, unit: str | None) -> Track:
        if (channel, device) not in self.tracks and len(self.tracks) > _MAX_DEVICES:
            device = ""
        if (channel, device) not in self.tracks:
            rank = (_closeness(device or self.name.rpartition("/")[2]), f"{device} {self.name}")
            self.tracks[channel, device] = Track(channel, device, rank, unit)
        return self.tracks[channel, device]


def _closeness(device: str) -> int:
    """A watch is always on the body, and a phone only sometimes."""
    name = device.lower()
    return 0 if "watch" in name or "wrist" in name else 2 if "phone" in name else 1
