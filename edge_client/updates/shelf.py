"""The updated models on disk, and which of them is in use.

A model's file is named after its hash and written whole before the index names it. Replacing the
index is the one step that changes anything, so a crash at any point leaves the old or the new.
"""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout
from pydantic import Field

from edge_client.assets import bundled
from edge_client.errors import InputError, ModelError, StoreError
from edge_client.home import Home
from edge_client.inference import METADATA_FILE, Model, Models
from edge_client.private_files import stamp_of, write_private
from edge_client.updates.proof import check_runnable, proved
from health_protocol.errors import UnsupportedVersionError
from health_protocol.manifest import Release
from health_protocol.messages import Message

_log = logging.getLogger(__name__)

INDEX_VERSION = 1
_INDEX_FILE = "index.json"
_LOCK_FILE = "lock"
_LOCK_WAIT_S = 120
_REFUSALS_KEPT = 4


class Refusal(Message):
    """A version that is not to be taken: before `until_ms`, or without one, ever."""

    version: str
    sha256: str
    reason: str
    until_ms: int | None = None


class Slot(Message):
    """One model. With no `current` the bundled one runs, and with no `previous` it is the way back.

    `bundled_sha256` is of the model that the client came with when `current` was taken.
    `serials` holds the newest manifest seen of each series.
    """

    current: Release | None = None
    previous: Release | None = None
    bundled_sha256: str | None = None
    installed_at_ms: int | None = None
    refused: list[Refusal] = Field(default_factory=list)
    serials: dict[str, int] = Field(default_factory=dict)

    def but(self, **changes: object) -> "Slot":
        return self.model_copy(update=changes)

    def refusing(self, refusal: Refusal) -> "Slot":
        others = [earlier for earlier in self.refused if earlier.sha256 != refusal.sha256]
        return self.but(refused=[*others, refusal][-_REFUSALS_KEPT:])


class Index(Message):
    format_version: int = INDEX_VERSION
    slots: dict[str, Slot] = Field(default_factory=dict)


def bundled_names() -> list[str]:
    """The models that this release runs."""
    return sorted(path.parent.name for path in bundled("models").glob(f"*/{METADATA_FILE}"))


def bundled_model(name: str) -> Model:
    return Model.load(bundled("models") / name)


class Shelf:
    """Anyone may read it. Whoever saves holds `lock`."""

    def __init__(self, home: Home) -> None:
        self.folder = home.folder / "model-updates"
        self._index_file = self.folder / _INDEX_FILE

    def slot(self, name: str) -> Slot:
        """Updates to a model are set aside once an upgrade of the client has replaced it."""
        slot = self._read().slots.get(name, Slot())
        if slot.current and slot.bundled_sha256 != bundled_model(name).metadata.sha256:
            return slot.but(current=None, previous=None)
        return slot

    def updated_names(self) -> list[str]:
        slots = self._read().slots
        return [name for name in bundled_names() if name in slots and slots[name].current]

    def stamp(self) -> object:
        """Changes whenever anything is saved."""
        return stamp_of(self._index_file)

    def open(self, name: str, release: Release | None) -> Model:
        """A kept release, proved anew; for None, the bundled model."""
        original = bundled_model(name)
        if release is None:
            return original
        check_runnable(release.metadata, original.metadata)
        try:
            content = (self.folder / _file_name(release)).read_bytes()
        except OSError as error:
            raise ModelError(f"its file cannot be read: {error.strerror}") from error
        return proved(content, release)

    def best(self, name: str, slot: Slot) -> tuple[Release | None, Model]:
        """The first that works of the current model, the previous and the bundled."""
        for release in filter(None, (slot.current, slot.current and slot.previous)):
            try:
                return release, self.open(name, release)
            except ModelError as error:
                _log.warning("the %s model %s is not used: %s", name, release.version, error)
        return None, bundled_model(name)

    @contextmanager
    def lock(self) -> Iterator[None]:
        try:
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.folder.mkdir(mode=0o700, exist_ok=True)
            with FileLock(self.folder / _LOCK_FILE, timeout=_LOCK_WAIT_S):
                yield
        except Timeout:
            raise InputError("another update of the models is under way; try again") from None
        except OSError as error:
            raise StoreError(f"cannot write to {self.folder}: {error.strerror}") from error

    def save(self, name: str, slot: Slot, content: bytes | None = None) -> None:
        """Make `slot` the model's. `content` is the file of its `current`, if that is new."""
        if content is not None and slot.current:
            write_private(self.folder / _file_name(slot.current), content)
        index = Index(slots=self._read().slots | {name: slot})
        write_private(self._index_file, index.model_dump_json(exclude_none=True).encode())
        kept = {_file_name(r) for s in index.slots.values() for r in (s.current, s.previous) if r}
        # With the hidden files, which are those that a crash left half written.
        for path in [*self.folder.glob("*.tflite"), *self.folder.glob(".*")]:
            if path.name not in kept:
                with suppress(OSError):
                    path.unlink()

    def _read(self) -> Index:
        """A damaged index counts as empty, since all that it names can be fetched again."""
        try:
            document = json.loads(self._index_file.read_bytes())
            if (version := document.get("formatVersion", 1)) <= INDEX_VERSION:
                return Index.model_validate(document)
        except (FileNotFoundError, NotADirectoryError):
            return Index()
        except (OSError, ValueError, TypeError, AttributeError):
            _log.warning("%s is damaged, so the bundled models are used", self._index_file)
            return Index()
        newer = UnsupportedVersionError("list of model updates", version, INDEX_VERSION)
        raise ModelError(str(newer))


def load_models(home: Home) -> Models:
    """The models that this home runs. It never fails: what is unusable gives way to older ones."""
    shelf, updated = Shelf(home), {}
    try:
        for name in shelf.updated_names():
            updated[name] = shelf.best(name, shelf.slot(name))[1]
    except ModelError as error:
        _log.warning("model updates are not used: %s", error)
    return Models(updated)


def _file_name(release: Release) -> str:
    return f"{release.metadata.sha256}.tflite"
