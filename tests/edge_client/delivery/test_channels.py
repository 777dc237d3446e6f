import os
import threading
from datetime import UTC

import pytest
from click.testing import CliRunner

from edge_client.cli import main
from edge_client.delivery.channels import Channel, Dispatcher, NotifySettings, configured_channels
from edge_client.delivery.desktop import notify_desktop
from edge_client.delivery.notice import DeliveryError, Notice
from edge_client.home import Home
from edge_client.live.problems import Problems
from health_protocol.alerts import Alert, AlertKind, AllClear, Severity
from tests.edge_client.live.rig import NOON_MS, wait_until


def alert(second, severity=Severity.WARNING, message="118 bpm"):
    return Alert.raised(NOON_MS + second * 1000, AlertKind.HEART_RATE, severity, message)


def all_clear(of):
    return AllClear(episode_id=of.episode_id, timestamp_ms=NOON_MS, kind=of.kind, message="Over")


def test_a_hanging_or_failing_channel_holds_up_neither_the_caller_nor_the_others():
    release, got, problems = threading.Event(), [], Problems()

    def refuse(_):
        raise DeliveryError("refused")

    channels = [Channel("slow", lambda _: release.wait()), Channel("broken", refuse)]
    dispatcher = Dispatcher([*channels, Channel("good", got.append)], UTC, problems)

    for second in range(3):
        dispatcher.post(alert(second))

    wait_until(lambda: len(got) == 3 and problems.current())
    assert problems.current() == ["alerts are not reaching broken: refused"]
    release.set()
    dispatcher.close()


def test_a_failed_notice_is_tried_again_and_order_is_kept():
    attempts, problems = [], Problems()

    def send(notice):
        attempts.append(notice.when[-2:])
        if len(attempts) < 3:
            raise ConnectionError

    dispatcher = Dispatcher([Channel("flaky", send, retries_s=(0, 0, 0))], UTC, problems)
    dispatcher.post(alert(1))
    dispatcher.post(alert(2))

    wait_until(lambda: len(attempts) == 4)
    assert (attempts, problems.current()) == (["01", "01", "01", "02"], [])


@pytest.mark.parametrize("older", [Severity.WARNING, Severity.CRITICAL])
@pytest.mark.parametrize("newer", [Severity.WARNING, Severity.CRITICAL])
def test_a_notice_that_keeps_failing_holds_up_only_its_own_all_clear(older, newer):
    got, problems, refusing = [], Problems(), threading.Event()
    refusing.set()

    def send(notice):
        if notice.body == "stuck" and refusing.is_set():
            raise DeliveryError("refused")
        got.append(notice.body)

    dispatcher = Dispatcher([Channel("picky", send, retries_s=[3600] * 9)], UTC, problems)
    dispatcher.post(stuck := alert(1, older, "stuck"))
    wait_until(problems.current)
    dispatcher.post(all_clear(stuck))
    dispatcher.post(alert(2, newer, "new"))

    wait_until(lambda: got)
    refusing.clear()
    dispatcher.close()
    assert got == ["new", "stuck", "Over"]


def test_critical_notices_go_first_and_a_full_queue_drops_none_of_them(monkeypatch):
    monkeypatch.setattr("edge_client.delivery.courier._MAX_WAITING", 4)
    got, release = [], threading.Event()

    def send(notice):
        got.append(notice.when[-1])
        release.wait()

    dispatcher = Dispatcher([Channel("slow", send)], UTC, Problems())
    dispatcher.post(alert(0))
    wait_until(lambda: got)
    for second in range(1, 7):
        dispatcher.post(alert(second, Severity.CRITICAL if second in (2, 3) else Severity.WARNING))
    release.set()
    dispatcher.close()

    assert "".join(got) == "02356"


def test_a_notice_is_given_up_after_its_last_retry():
    attempts = []

    def refuse(notice):
        attempts.append(notice.body)
        raise DeliveryError("refused")

    dispatcher = Dispatcher([Channel("down", refuse, retries_s=(0, 0.01))], UTC, Problems())
    dispatcher.post(first := alert(1, message="first"))
    dispatcher.post(all_clear(first))

    wait_until(lambda: len(attempts) >= 6)
    dispatcher.close()
    assert attempts == ["first"] * 3 + ["Over"] * 3


def test_an_apprise_address_gets_warnings_and_their_all_clears_but_no_reminders(webhook):
    settings, problems = Home.default().settings, Problems()
    settings.write("notify", NotifySettings(desktop=False, apprise=["nonsense", webhook.url]))
    dispatcher = Dispatcher(configured_channels(settings, problems), UTC, problems)
    reminder, warning = alert(0, Severity.INFO), alert(1)

    for event in (reminder, warning, all_clear(reminder), all_clear(warning)):
        dispatcher.post(event)

    wait_until(lambda: len(webhook.posts) >= 2)
    dispatcher.close()
    assert [(post["title"], post["type"]) for post in webhook.posts] == [
        ("vitaledge: WARNING heart_rate", "warning"),
        ("vitaledge: CLEAR heart_rate", "success"),
    ]
    assert webhook.posts[0]["message"] == "118 bpm (2026-05-29 12:00:01)"
    assert "Apprise address 1" in problems.current()[0]


def test_the_test_message_reports_a_refusal_without_the_password(webhook, caplog):
    webhook.status = 500
    Home.default().settings.write("notify", NotifySettings(desktop=False, apprise=[webhook.url]))

    result = CliRunner().invoke(main, ["alerts", "test"])

    assert result.exit_code == 1
    assert "Not sent to Apprise address 1" in result.output
    assert "hunter2" not in result.output + caplog.text


@pytest.mark.skipif(os.name != "posix", reason="uses a shell script in place of notify-send")
def test_text_reaches_the_desktop_as_text(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setenv("PATH", str(tmp_path))
    notice = Notice.of(alert(0, Severity.CRITICAL, "-x <b>$(true)\x1b"), UTC)
    with pytest.raises(DeliveryError, match="notify-send is not installed"):
        notify_desktop(notice)
    program = tmp_path / "notify-send"
    program.write_text('#!/bin/sh\nprintf "%s\\n" "$@" > "$0.arguments"\n')
    program.chmod(0o700)

    notify_desktop(notice)

    assert (tmp_path / "notify-send.arguments").read_text().splitlines()[1:] == [
        "--urgency=critical",
        "--",
        "vitaledge: CRITICAL heart_rate",
        "-x &lt;b&gt;$(true)\\\\x1b",
    ]
