"""The edge's home in a browser: getting in, the present, and alerts."""

import re

from playwright.sync_api import expect

from edge_client.live.feed import publish_live_state
from edge_client.live.state import Latest, LiveState, MotionTrace, Origin
from edge_client.web.guard import dashboard_token
from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity
from health_protocol.samples import Activity, Breathing, Posture, Sample
from health_protocol.times import DAY_MS, HOUR_MS
from tests.dashboard.checks import (
    HOSTILE,
    assert_usable,
    heading,
    now_ms,
    press,
    racing_heart,
    replay,
)

BOTH = ("light", "dark")
RECORD_TONES = """const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (at) {
        const { dataset } = document.documentElement;
        dataset.heardHz = `${dataset.heardHz ?? ""}${this.frequency.value} `;
        start.call(this, at);
    };"""
WARNING_TONE, CRITICAL_TONE = re.compile("880"), re.compile("988")


def sensing(bpm, age_ms=0):
    return lambda: LiveState(
        origin=Origin.SENSORS,
        now_ms=now_ms(),
        heart_rate=Latest(value=bpm, at_ms=now_ms() - age_ms),
        motion=MotionTrace(
            end_ms=now_ms(),
            step_ms=100,
            change_g=[0.0, None, 0.63] * 100,
            fidget_g=0.02,
            active_g=0.04,
        ),
    )


def test_the_token_unlocks_it_and_replayed_data_then_arrives(page, home, server, tmp_path):
    page.goto(server.url)
    page.get_by_label("Address or token").fill("guessed")
    press(page, "Unlock")
    expect(page.get_by_role("alert")).to_contain_text("not the token")
    assert_usable(page)

    page.get_by_label("Address or token").fill(f"{server.url}#token={dashboard_token(home)}")
    page.keyboard.press("Enter")
    heading(page, "No sensor is running")
    replay(home, tmp_path, bpm=67)

    expect(page.locator("output")).to_have_text("67")
    expect(page.get_by_text("Replay of recorded data")).to_be_visible()
    expect(page.get_by_text("Last reading")).to_be_visible()
    assert_usable(page, BOTH)


def test_a_replay_is_marked_is_not_stored_and_gives_way_to_a_sensor(page, visit, home, store):
    visit()
    assert "token" not in page.url
    press(page, "Replay simulated data")
    heading(page, "Movement")
    expect(page.get_by_text("Replay of simulated data")).to_be_visible()
    assert_usable(page)

    with publish_live_state(home.folder, sensing(203)):
        expect(page.locator("output")).to_have_text("203")
        expect(page.get_by_text("Live ·")).to_be_visible()
        expect(page.get_by_text("Replay")).to_have_count(0)
    heading(page, "No sensor is running")
    assert store.samples.count() == 0


def test_a_stopped_sensor_is_not_shown_as_live(page, visit, home, store):
    chest = {"posture": Posture.LYING_LEFT, "breathing": Breathing.COUGHING}
    store.record([Sample(now_ms() - 300_000, 3, activity=Activity.REST, **chest)])
    with publish_live_state(home.folder, sensing(70, age_ms=200_000)):
        visit()
        expect(page.get_by_text("Last reading 3 min ago")).to_be_visible()
        expect(page.get_by_text("Lying left")).to_be_visible()
        expect(page.get_by_text("Coughing", exact=True)).to_be_visible()


def test_an_alert_is_heard_opened_and_answered(page, visit, store):
    page.add_init_script(RECORD_TONES)
    visit("history")
    heading(page, "Nothing was recorded then")
    page.get_by_role("link", name="Alerts").click()
    heading(page, "No alerts")
    alert = racing_heart(HOSTILE)
    store.record([Sample(alert.timestamp_ms - 5000, heart_rate=171)], [alert])

    expect(page.get_by_role("alert")).to_contain_text("Unusual heart rate")
    expect(page.locator("html")).to_have_attribute("data-heard-hz", CRITICAL_TONE)
    assert_usable(page, BOTH)
    page.get_by_role("link", name="Unusual heart rate").last.click()
    expect(page.locator(".lead")).to_have_text(HOSTILE)
    expect(page.locator("canvas")).to_be_visible()
    press(page, "1 hour")
    expect(page.get_by_text("Snoozed until")).to_be_visible()
    press(page, "Acknowledge")
    expect(page.get_by_role("status").first).to_contain_text("Acknowledged")
    press(page, "False alarm")
    expect(page.get_by_role("button", name="False alarm", pressed=True)).to_be_visible()
    assert_usable(page)

    response = store.alerts.get(alert.id).response
    assert response.acknowledged_at_ms
    assert response.snoozed_until_ms > now_ms() + 3_000_000
    assert response.genuine is False


def test_an_ended_critical_alert_on_top_does_not_silence_a_new_warning(page, visit, store):
    page.add_init_script(RECORD_TONES)
    store.record([], [racing_heart().model_copy(update={"cleared_at_ms": now_ms()})])
    visit("settings")
    expect(page.get_by_role("alert")).to_contain_text("ended")
    page.get_by_role("heading", name="Settings").click()

    store.record([], [Alert.raised(now_ms(), AlertKind.SPO2, Severity.WARNING, "Low.")])

    expect(page.locator("html")).to_have_attribute("data-heard-hz", WARNING_TONE)


def test_a_snooze_in_a_replay_is_shown_on_the_replays_clock(page, visit, home, store):
    noon_ms = 20_000 * DAY_MS + 12 * HOUR_MS
    alert = Alert.raised(noon_ms, AlertKind.SPO2, Severity.WARNING, "Low.")
    store.record([], [alert])
    with publish_live_state(home.folder, lambda: LiveState(origin=Origin.REPLAY, now_ms=noon_ms)):
        visit(f"alerts/{alert.id}")
        press(page, "1 hour")
        heading(page, "Snoozed until 13:00")
    assert store.alerts.get(alert.id).response.snoozed_until_ms == noon_ms + HOUR_MS


def test_a_fall_countdown_stays_up_until_it_is_cancelled(page, visit, store):
    visit("settings")
    heading(page, "Settings")
    ends = {"respond_by_ms": now_ms() + 300_000}
    fall = Alert.raised(now_ms(), AlertKind.FALL, Severity.WARNING, "Did you fall?", **ends)
    # A snooze does not stop the countdown, so it must not hide it.
    store.record([], [fall.answered(AlertResponse(snoozed_until_ms=now_ms() + HOUR_MS))])

    expect(page.get_by_role("timer")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="I am OK")).to_be_focused()
    assert_usable(page)
    page.keyboard.press("Enter")

    expect(page.get_by_role("timer")).to_have_count(0)
    assert store.alerts.get(fall.id).response.acknowledged_at_ms


def test_it_can_be_installed_and_then_says_when_its_server_is_gone(page, visit, server):
    visit()
    tools = page.context.new_cdp_session(page)
    assert tools.send("Page.getAppManifest")["errors"] == []
    errors = tools.send("Page.getInstallabilityErrors")["installabilityErrors"]
    assert {error["errorId"] for error in errors} <= {"in-incognito"}

    page.evaluate("navigator.serviceWorker.ready.then(() => null)")
    server.should_exit = True
    expect(page.get_by_role("alert")).to_contain_text("Not connected")
    page.reload()
    heading(page, "Not connected")
