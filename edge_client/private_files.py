"""Writes files that only their owner can read, whole or not at all, and notices a change."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path


def stamp_of(path: Path) -> tuple[int, int, int] | None:
    """Changes whenever the file is written or replaced; None while there is none."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def write_private(path: Path, content: bytes) -> None:
    """Replace `path`, or what it links to. A crash or power cut leaves the old or the new."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if path.is_symlink():
        # `resolve` alone would follow a link that the system refuses to, as a stranger's in /tmp.
        with suppress(FileNotFoundError):
            path.stat()
        path = path.resolve()
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
