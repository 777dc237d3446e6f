"""The edge's home in a browser: history and settings."""

import zipfile

from playwright.sync_api import expect

from benchmarks.dashboard import bytes_of_90_days, fill_90_days
from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.preferences import Sharing
from health_protocol.samples import Activity, Sample
from health_protocol.times import DAY_MS, HOUR_MS
from tests.dashboard.checks import assert_usable, heading, now_ms, press

NOON_MS = 1_740_830_400_000  # 2025-03-01T12:00Z


def test_90_days_load_less_than_300_kb_even_unpacked(page, visit, store):
    fill_90_days(store, now_ms())
    visit("settings")

    assert 50_000 < bytes_of_90_days(page) < 300_000
    expect(page.get_by_role("button", name="Show all 90")).to_be_visible()
    assert_usable(page, ("dark",))


def test_a_day_is_read_by_keyboard_has_its_gap_and_zooms_to_samples(page, visit, store):
    times_ms = [*range(0, 600_000, 5000), *range(HOUR_MS, HOUR_MS + 60_000, 5000)]
    store.record(
        [
            Sample(NOON_MS + ms, heart_rate=60 if ms < HOUR_MS else 90, activity=Activity.REST)
            for ms in times_ms
        ]
    )
    visit("history")
    page.get_by_role("link", name="Go to the latest data").click()
    chart = page.get_by_role("group", name="Heart rate in beats a minute")
    readout = chart.locator(".chart-readout")

    chart.press("End")
    expect(readout).to_have_text("1 Mar, 13:00 · 90 bpm")
    chart.press("ArrowLeft")
    expect(readout).to_have_text("No reading")
    chart.press("ArrowLeft")
    expect(readout).to_have_text("1 Mar, 12:09 · 60 bpm")
    assert_usable(page)

    press(page, "Zoom in")
    with page.expect_response(lambda r: "metrics" in r.url and "resolution" not in r.url) as raw:
        press(page, "Zoom in")
    assert raw.value.json()["items"][0]["timestamp"] == NOON_MS


def test_settings_reach_the_file_and_a_refusal_is_explained(page, visit, home):
    visit("settings")
    assert_usable(page)
    page.get_by_role("link", name="Limits").click()
    page.get_by_label("Lowest heart rate").fill("42")
    press(page, "Save")
    expect(page.get_by_text("Saved")).to_be_visible()
    assert_usable(page)

    page.go_back()
    page.get_by_role("link", name="Sharing").click()
    page.get_by_role("switch", name="Figures in messages").click()
    expect(page.get_by_text("Saved")).to_be_visible()

    page.go_back()
    page.get_by_role("link", name="Reminders").click()
    page.get_by_label("Fidgeting above").fill("0.5")
    page.get_by_role("button", name="Save").first.click()
    expect(page.get_by_role("alert")).to_contain_text("The fidget threshold must lie below")
    assert_usable(page)

    preferences = home.settings.preferences()
    assert preferences.limits.low_bpm == 42
    assert preferences.sharing.values_in_notifications
    assert preferences.sitting.fidget_g == 0.02


def test_a_page_left_open_shows_consent_as_it_is_now(page, visit, home):
    visit("settings")
    heading(page, "Settings")
    home.settings.write("sharing", Sharing(samples=True))

    page.get_by_role("link", name="Sharing").click()

    expect(page.get_by_role("switch", name="Detailed readings").first).to_be_checked()


def test_older_alerts_come_a_page_at_a_time(page, visit, store):
    times_ms = range(NOON_MS, NOON_MS + 101_000, 1000)
    store.record([], [Alert.raised(ms, AlertKind.SPO2, Severity.INFO, "Low.") for ms in times_ms])
    visit("alerts")
    expect(page.locator("a.row")).to_have_count(100)

    press(page, "Show older")

    expect(page.locator("a.row")).to_have_count(101)
    expect(page.get_by_role("button", name="Show older")).to_have_count(0)


def test_everything_is_downloaded_and_then_deleted(page, visit, home):
    with home.open_store() as store:
        store.record([Sample(now_ms() - DAY_MS, heart_rate=61.5)])
    visit("settings/data")
    press(page, "Prepare the download")
    with page.expect_download() as download:
        page.get_by_role("link", name="Save").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert b",61.5," in archive.read("samples.csv")

    press(page, "Delete everything")
    page.get_by_label("Type delete").fill("delete")
    assert_usable(page)
    press(page, "Delete for ever")

    heading(page, "Unlock")
    assert not home.store_file.exists()
