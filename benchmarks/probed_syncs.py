"""A device's half-hourly syncs, through the real client and the probed ingest and stream."""

import base64
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import httpx

from benchmarks.local_backend import new_wearer
from benchmarks.probed_handler import Invocation, ProbedHandler, probed
from edge_client import __version__
from edge_client.inference import Models
from edge_client.pipeline import Pipeline
from edge_client.readings import Source
from edge_client.sensors.clock import wall_ms
from edge_client.sensors.simulator import Simulator
from edge_client.summaries.nightly import refresh_summaries
from edge_client.sync.session import sync_once
from health_protocol.batch import BATCH_SAMPLES, DeviceStatus
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS
from infra import handlers
from lambdas.tables import STREAM_PREFIXES
from ops.deployment import Deployment

_INTERVAL_S = 1800
# So that every other batch straddles a clock hour, and is stored as two blocks.
_PAST_THE_HOUR_MS = 15 * 60_000


@dataclass(frozen=True)
class Sync:
    """One batch, and all that the backend did for it."""

    samples: list[Sample]
    body_bytes: int
    ingest: Invocation
    stream: Invocation


def samples_of(source: Source) -> list[Sample]:
    return [sample for output in Pipeline().run(source) for sample in output.samples]


def simulated_samples(hours: int = 24) -> list[Sample]:
    """With every channel that a wrist can have. The same each time."""
    return samples_of(Simulator(DAY_MS, DAY_MS + hours * HOUR_MS, episodes=False))


def run_syncs(deployment: Deployment, folder: Path, samples: Sequence[Sample]) -> list[Sync]:
    """Sync each full batch at the moment that it ends, with summaries hourly, as a monitor does."""
    wearer, home = new_wearer(deployment, folder)
    wearer.call("PUT", "/users", {"preferences": {"sharing": {"samples": True}}})
    shift_ms = (wall_ms() // HOUR_MS + 1) * HOUR_MS + _PAST_THE_HOUR_MS - samples[0].timestamp_ms
    status = DeviceStatus(
        client_version=__version__, models=Models().versions(), next_sync_s=_INTERVAL_S
    )
    syncs = []
    with (
        _stream_paused(deployment),
        probed(handlers.INGEST, deployment) as ingest,
        probed(handlers.STREAM, deployment) as stream,
        home.open_store() as store,
    ):
        for number in range(len(samples) // BATCH_SAMPLES):
            part = samples[number * BATCH_SAMPLES : (number + 1) * BATCH_SAMPLES]
            batch = [replace(s, timestamp_ms=s.timestamp_ms + shift_ms) for s in part]
            store.samples.add(batch)
            if number % 2:
                refresh_summaries(store, UTC)
            gateway = _Gateway(ingest, batch[-1].timestamp_ms)
            sent = sync_once(home, store, status=status, transport=gateway, clock=gateway.clock)
            (ingested,) = gateway.invocations
            streamed = stream.invoke(_stream_event(ingested), gateway.clock())
            if sent.stored != len(batch) or streamed.reply["batchItemFailures"]:
                raise RuntimeError(f"the backend did not take batch {number} whole")
            syncs.append(Sync(batch, sent.bytes_sent, ingested, streamed))
    return syncs


class _Gateway(httpx.BaseTransport):
    """Hands the client's requests to the probed handler, as API Gateway's events."""

    def __init__(self, ingest: ProbedHandler, at_ms: int) -> None:
        self.invocations: list[Invocation] = []
        self.clock: Callable[[], int] = lambda: at_ms
        self._ingest = ingest

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        event = {
            "httpMethod": request.method,
            "path": "/health/metrics",
            "headers": dict(request.headers),
            "body": base64.b64encode(request.content).decode(),
            "isBase64Encoded": True,
            "requestContext": {"stage": "prod", "identity": {"sourceIp": "127.0.0.1"}},
        }
        self.invocations.append(self._ingest.invoke(event, self.clock()))
        reply = self.invocations[-1].reply
        return httpx.Response(reply["statusCode"], text=reply["body"])


def _stream_event(ingested: Invocation) -> dict[str, object]:
    items = [call.request["Item"] for call in ingested.calls if call.operation == "PutItem"]
    return {
        "Records": [
            {
                "eventName": "INSERT",
                "dynamodb": {
                    "Keys": {name: item[name] for name in ("userId", "sortKey")},
                    "SequenceNumber": str(number),
                },
            }
            for number, item in enumerate(items)
            if "sortKey" in item and item["sortKey"]["S"].startswith(STREAM_PREFIXES)
        ]
    }


@contextmanager
def _stream_paused(deployment: Deployment) -> Iterator[None]:
    """The deployed stream handler would do the probed one's writes first."""
    client, name = deployment.client("lambda"), deployment.output("StreamFunctionName")
    (mapping,) = client.list_event_source_mappings(FunctionName=name)["EventSourceMappings"]
    client.update_event_source_mapping(UUID=mapping["UUID"], Enabled=False)
    try:
        yield
    finally:
        client.update_event_source_mapping(UUID=mapping["UUID"], Enabled=True)
