from edge_client.pipeline import Pipeline
from edge_client.sensors.simulator import Simulator
from edge_client.sync.conditions import Conditions
from edge_client.sync.schedule import SyncSchedule
from health_protocol.messages import LATEST_MS
from health_protocol.times import DAY_MS, HOUR_MS
from tests.edge_client.sync.backend import NOW_MS, ScriptedBackend


def test_a_week_without_a_network_stops_no_alert_and_loses_nothing(home, store):
    backend, pipeline = ScriptedBackend(home), Pipeline()
    schedule = SyncSchedule(
        home, conditions=Conditions, clock=backend.clock, transport=backend.transport
    )
    back_ms = NOW_MS + 7 * DAY_MS
    for readings in Simulator(NOW_MS, back_ms + HOUR_MS, motion=False):
        output = pipeline.feed(readings)
        store.record(output.samples, output.events)
        backend.now_ms, backend.reachable = readings.until_ms, readings.until_ms > back_ms
        schedule.tick(store)

    alerts = store.alerts.between(0, LATEST_MS)
    assert len({a.timestamp_ms // DAY_MS for a in alerts if a.severity == "CRITICAL"}) >= 7
    assert {a.id: a for batch in backend.batches for a in batch.envelope.alerts} == {
        alert.id: alert for alert in alerts
    }
    assert backend.batches[0].envelope.alerts[0].severity == "CRITICAL"
    sent_ms = [sample.timestamp_ms for batch in backend.batches for sample in batch.samples]
    assert sent_ms == list(range(NOW_MS, back_ms + HOUR_MS, 5000))
