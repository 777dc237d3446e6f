import httpx
import pytest
from click.testing import CliRunner

from edge_client.cli import main
from edge_client.errors import InputError, SyncError
from edge_client.status import read_backend_status
from edge_client.sync.link import require_link, save_link
from edge_client.sync.pairing import pair, unpair
from edge_client.sync.session import sync_once
from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity
from health_protocol.preferences import Limits, Preferences, Sharing
from health_protocol.samples import Sample
from tests.edge_client.sync.backend import NOW_MS, ScriptedBackend

SAMPLES = [Sample(NOW_MS - 5000 * i, heart_rate=70) for i in range(800, 0, -1)]
CRITICAL = Alert.raised(NOW_MS - 9, AlertKind.SPO2, Severity.CRITICAL, "Low")
WARNING = Alert.raised(NOW_MS - 5, AlertKind.HEART_RATE, Severity.WARNING, "High")


@pytest.fixture
def backend(home, store):
    store.record(SAMPLES, [CRITICAL, WARNING])
    return ScriptedBackend(home)


@pytest.fixture
def sync(home, store, backend):
    return lambda clock=backend.clock: sync_once(
        home, store, transport=backend.transport, clock=clock
    )


def test_everything_is_sent_once_in_batches_of_360(backend, sync):
    assert (sync().stored, sync().stored) == (800, 0)
    assert [len(batch.samples) for batch in backend.batches] == [360, 360, 80, 0]
    assert [batch.envelope.alerts for batch in backend.batches] == [[CRITICAL, WARNING], [], [], []]


@pytest.mark.parametrize(
    "fault",
    [
        "lose reply",
        httpx.Response(500),
        httpx.Response(429),
        httpx.Response(401),
        httpx.Response(200, text="<html>Accept our terms</html>"),
        httpx.Response(200, json={}),
    ],
)
def test_what_was_not_acknowledged_stays_queued(home, store, backend, sync, fault):
    backend.script = [None, fault]
    with pytest.raises(SyncError):
        sync()
    status = read_backend_status(home, store)
    assert (status.waiting_samples, status.failures) == (440, 1)

    sync()

    assert list(backend.samples.values()) == SAMPLES
    assert read_backend_status(home, store).error is None


def test_a_refused_block_stays_and_holds_up_no_other(home, store, backend, sync):
    backend.script = [httpx.Response(400, json={"code": "invalid_request", "message": "no"})]
    result = sync()
    assert (result.stored, result.refused, result.alerts) == (440, 360, 2)
    assert "stay queued" in read_backend_status(home, store).error
    assert sync().stored == 360


def test_without_consent_only_critical_alerts_leave(home, backend, sync):
    home.settings.write("sharing", Sharing())
    sync()
    [batch] = backend.batches
    assert (batch.samples, batch.envelope.alerts) == ([], [CRITICAL])
    assert backend.preferences.sharing == Sharing()


def test_consent_withdrawn_in_the_cloud_stops_the_device_and_loses_nothing(home, backend, sync):
    backend.preferences = Preferences(limits=Limits(low_bpm=31))
    sync()
    assert (len(backend.batches), home.settings.preferences()) == (1, backend.preferences)

    home.settings.write("sharing", Sharing(samples=True))
    result = sync()

    assert (result.stored, result.alerts) == (800, 1)


def test_a_change_keeps_its_id_until_a_receipt_arrives(home, backend, sync):
    home.settings.write("sharing", Sharing())
    backend.script = ["lose reply"]
    with pytest.raises(SyncError):
        sync()
    sync()
    sync()
    home.settings.write("limits", Limits(low_bpm=31))
    sync()

    lost, repeat, idle, later = (batch.envelope.preferences_id for batch in backend.batches)
    assert (repeat, idle) == (lost, None)
    assert len({lost, later, None}) == 3


def test_consent_taken_back_after_a_lost_reply_stays_withdrawn(home, backend, sync):
    for training, fault in ((True, "lose reply"), (False, httpx.Response(500))):
        home.settings.write("sharing", Sharing(samples=True, training=training))
        backend.script = [fault]
        with pytest.raises(SyncError):
            sync()
    sync()
    assert backend.preferences.sharing == Sharing(samples=True)
    assert home.settings.preferences() == backend.preferences


def test_an_answer_given_in_the_cloud_reaches_the_store(store, backend, sync):
    backend.responses = {CRITICAL.id: AlertResponse(acknowledged_at_ms=7, updated_at_ms=7)}
    sync()
    assert store.alerts.get(CRITICAL.id).response.acknowledged_at_ms == 7


def test_a_device_whose_clock_says_1970_still_syncs(sync):
    assert sync(clock=lambda: 60_000).stored == 800


def test_an_old_key_is_rotated_and_the_new_one_used(backend, sync):
    backend.now_ms += 2 * 10**9
    sync()
    sync()
    assert (list(backend.keys), backend.last_key_id) == (["k0", "k1"], "k1")


def test_nothing_leaves_once_unpaired_and_consent_ends(home, backend, sync):
    unpair(home)
    with pytest.raises(InputError, match="not paired"):
        sync()
    assert (backend.batches, home.settings.preferences().sharing) == ([], Sharing())


@pytest.mark.parametrize(
    "url", ["http://example.org", "example.org", "ftp://127.0.0.1", "https://"]
)
def test_pairing_refuses_an_address_without_tls(home, url):
    sent = []
    with pytest.raises(InputError, match="https://"):
        pair(home, url, "code", "name", httpx.MockTransport(sent.append))
    assert sent == []


@pytest.mark.parametrize(
    "url", ["https://xn--", "https://api..example", "http://127.0.0.1:99999", "https://[::1"]
)
def test_pairing_refuses_a_mistyped_address(home, url):
    sent = []
    with pytest.raises(InputError, match="is not an address"):
        pair(home, url, "code", "name", httpx.MockTransport(sent.append))
    assert sent == []


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("all_proxy", "socks://user:hunter2@127.0.0.1:1"),
        ("all_proxy", "http://127.0.0.1:port"),
        ("SSL_CERT_FILE", "no-such-file.pem"),
    ],
)
def test_an_unusable_proxy_or_certificate_file_is_a_failed_sync(
    home, store, backend, monkeypatch, name, value
):
    save_link(home, require_link(home).model_copy(update={"url": "https://backend.example"}))
    monkeypatch.setattr(httpx.Client, "send", lambda *_: pytest.fail("it must not get this far"))
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv(name, value)

    with pytest.raises(SyncError, match=name.upper()):
        sync_once(home, store)

    assert "hunter2" not in read_backend_status(home, store).error


def test_status_says_what_waits(backend):
    shown = CliRunner().invoke(main, ["status"]).stdout
    assert "800 samples, 2 alerts" in shown
    assert "secret0" not in shown
