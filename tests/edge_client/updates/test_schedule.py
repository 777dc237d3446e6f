import httpx
import pytest

from edge_client.inference import Models
from edge_client.sync.conditions import Conditions
from edge_client.updates.schedule import UpdateSchedule, UpdateSettings
from edge_client.updates.updater import go_back
from tests.edge_client.updates.backend import BUNDLED


class Device:
    def __init__(self, backend, store, transport=None):
        self.models, self.conditions, self.now_s = Models(), Conditions(), 0
        self._store = store
        self._schedule = UpdateSchedule(
            backend.home,
            self.models,
            conditions=lambda: self.conditions,
            clock_s=lambda: self.now_s,
            transport=transport or backend.transport,
        )

    def after(self, minutes, **options):
        """The version that runs."""
        self.now_s += 60 * minutes
        self._schedule.tick(self._store, **options)
        return self.models["anomaly"].metadata.version


@pytest.mark.parametrize(
    "unfit", [Conditions(metered=True), Conditions(charging=False), Conditions(network=False)]
)
def test_a_check_waits_for_an_unmetered_network_and_mains_power(backend, store, second, unfit):
    backend.offer(second)
    device = Device(backend, store)
    device.conditions = unfit
    assert (device.after(0), backend.paths) == (BUNDLED, [])
    device.conditions = Conditions()
    assert device.after(10) == second.metadata.version


def test_checks_are_two_hours_apart(backend, store, first, second):
    device = Device(backend, store)
    device.after(0)
    backend.offer(second)
    assert [device.after(119), device.after(1)] == [first.metadata.version, second.metadata.version]


def test_a_monitor_that_does_not_check_still_follows_the_commands(backend, home, store, second):
    home.settings.write("updates", UpdateSettings(automatic=False))
    backend.offer(second)
    device = Device(backend, store)
    assert device.after(0) == BUNDLED
    backend.update()
    assert device.after(0) == second.metadata.version
    go_back(home, "anomaly")
    assert device.after(0) == BUNDLED


def test_a_check_that_the_backend_fails_is_told_once_and_changes_nothing(
    backend, store, first, caplog
):
    device = Device(backend, store, httpx.MockTransport(lambda _: httpx.Response(503)))
    assert [device.after(0), device.after(10)] == [first.metadata.version] * 2
    assert caplog.text.count("cannot check for new models") == 1
