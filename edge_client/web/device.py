"""This device's own affairs: preferences, pairing, and the download of all that it holds."""

import io
import json
import socket
import zipfile
from collections.abc import Iterable
from typing import Any

from starlette.responses import Response

from edge_client.export.rows import CsvRows
from edge_client.export.stored import LOCAL_USER
from edge_client.status import read_backend_status
from edge_client.summaries.thresholds import pending_suggestion
from edge_client.sync.pairing import pair, unpair
from edge_client.web.metrics import plain
from edge_client.web.replies import Call, route
from health_protocol.messages import LATEST_MS, Message
from health_protocol.preferences import PreferencesChange
from health_protocol.summaries import Period


class _ProfileChange(Message):
    preferences: PreferencesChange


class _PairingRequest(Message):
    url: str
    code: str


def _profile(call: Call) -> dict[str, Any]:
    return {"userId": LOCAL_USER, "preferences": call.home.settings.preferences().to_json()}


def _change_profile(call: Call) -> dict[str, Any]:
    settings = call.home.settings
    change = call.body(_ProfileChange).preferences
    settings.write_preferences(settings.preferences().changed(change))
    return _profile(call)


def _suggestion(call: Call) -> dict[str, Any] | None:
    suggestion = pending_suggestion(call.store, call.home.settings)
    return suggestion.to_json() if suggestion else None


def _pairing(call: Call) -> dict[str, Any] | None:
    status = read_backend_status(call.home, call.store)
    return status.to_json() if status else None


def _pair(call: Call) -> dict[str, Any] | None:
    asked = call.body(_PairingRequest)
    pair(call.home, asked.url, asked.code, socket.gethostname())
    return _pairing(call)


def _unpair(call: Call) -> None:
    unpair(call.home)


def _download(call: Call) -> Response:
    """Packed in memory, some megabytes, so that nothing lies on disk unencrypted."""
    store, packed = call.store, io.BytesIO()
    records: dict[str, Iterable[Message]] = {
        "alerts": store.alerts.between(0, LATEST_MS),
        "hours": store.samples.hourly(0, LATEST_MS),
        "summaries": [s for p in Period for s in store.summaries.between(p, 0, LATEST_MS)],
        "preferences": [call.home.settings.preferences()],
    }
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        with io.TextIOWrapper(archive.open("samples.csv", "w"), "utf-8", newline="") as stream:
            CsvRows(stream, chest=True).write(store.samples.between(0, LATEST_MS))
        # The CSV is for a spreadsheet, and has only the main fields.
        with io.TextIOWrapper(archive.open("samples.jsonl", "w"), "utf-8", newline="") as stream:
            samples = store.samples.between(0, LATEST_MS)
            stream.writelines(f"{json.dumps(plain(sample))}\n" for sample in samples)
        for name, messages in records.items():
            lines = (f"{message.model_dump_json(exclude_none=True)}\n" for message in messages)
            archive.writestr(f"{name}.jsonl", "".join(lines))
    return Response(packed.getvalue(), media_type="application/zip")


ROUTES = [
    route("GET", "/users", _profile),
    route("PUT", "/users", _change_profile),
    route("GET", "/device/suggestion", _suggestion),
    route("GET", "/device/pairing", _pairing),
    route("POST", "/device/pairing", _pair),
    route("DELETE", "/device/pairing", _unpair),
    route("GET", "/device/download", _download),
]
