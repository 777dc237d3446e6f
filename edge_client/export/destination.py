"""Output files, which appear whole or not at all."""

import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from edge_client.errors import InputError
from edge_client.files.faults import printable

_NEW_FILE_MODE = stat.S_IFREG | 0o666  # what `open` gives, before the umask


@contextmanager
def destination(path: Path) -> Iterator[TextIO]:
    """A text file that replaces `path` only on success. `-`, pipes and devices are written to."""
    if path == Path("-"):
        yield sys.stdout
        return
    try:
        with (
            _draft_of(path) as draft,
            draft.open("w", encoding="utf-8", errors="replace", newline="") as stream,
        ):
            yield stream
    except OSError as error:
        raise InputError(printable(f"{path}: cannot be written: {error.strerror}")) from error


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = _NEW_FILE_MODE
    if not stat.S_ISREG(mode):
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".vitaledge-{secrets.token_hex(4)}.part")
    # This is health data: nobody who could not read the old file may read the new one.
    draft.touch(stat.S_IMODE(mode) | stat.S_IWUSR, exist_ok=False)
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
