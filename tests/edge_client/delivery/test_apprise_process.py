import os
import signal
import subprocess
import sys

import psutil
import pytest

from edge_client.delivery import apprise_process
from edge_client.delivery.apprise_process import AppriseProcess
from edge_client.delivery.channels import NotifySettings, configured_channels
from edge_client.delivery.notice import DeliveryError, Notice
from edge_client.live.problems import Problems
from health_protocol.alerts import Severity
from tests.edge_client.live.rig import wait_until

NOTICE = Notice("now", "CRITICAL fall", 'Fall\n"på" ♥', Severity.CRITICAL)


@pytest.fixture
def children(monkeypatch):
    """Each child that is started, in order."""
    started, start = [], apprise_process._start
    monkeypatch.setattr(apprise_process, "_start", lambda: started.append(start()) or started[-1])
    return started


@pytest.fixture
def process():
    yield (process := AppriseProcess())
    process.rest()


@pytest.fixture
def apprise_is(tmp_path, monkeypatch):
    """Puts this source in Apprise's place, for the children that start from now on."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return (tmp_path / "apprise.py").write_text


def test_the_monitor_sends_without_loading_apprise(home, webhook):
    home.settings.write("notify", NotifySettings(desktop=False, apprise=[webhook.url]))
    script = (
        "import sys, edge_client.live.session, edge_client.delivery.channels as channels;"
        "from edge_client.home import Home;"
        "channels.try_channels(Home.default().settings);"
        "sys.exit('apprise' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert len(webhook.posts) == 1


def test_one_child_sends_a_burst_shows_no_password_and_leaves_when_idle(
    process, children, webhook, monkeypatch
):
    monkeypatch.setattr(apprise_process, "_IDLE_S", 600)
    process.send(webhook.url, NOTICE)
    seen = psutil.Process(children[0].pid)
    assert "hunter2" not in f"{seen.cmdline()} {seen.environ()}"

    monkeypatch.setattr(apprise_process, "_IDLE_S", 0)
    process.send(webhook.url, NOTICE)

    [child] = children
    wait_until(lambda: child.returncode == 0)
    posts = [(post["message"], post["type"]) for post in webhook.posts]
    assert posts == [('Fall\n"på" ♥ (now)', "failure")] * 2


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_the_signals_that_stop_a_monitor_do_not_cut_a_notice_off(process, children, webhook):
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    webhook.on_post = lambda: [children[0].send_signal(number) for number in numbers]

    process.send(webhook.url, NOTICE)

    assert (len(webhook.posts), children[0].poll()) == (1, None)
    assert not signal.pthread_sigmask(signal.SIG_BLOCK, ()) & {*numbers}


def test_a_child_that_died_while_idle_costs_no_notice(process, children, webhook):
    assert process.understands(webhook.url)
    children[0].kill()
    children[0].wait()

    process.send(webhook.url, NOTICE)

    assert len(webhook.posts) == 1


@pytest.mark.parametrize(
    ("source", "timeout_s", "cause"),
    [
        ("print('yes'); raise MemoryError('hunter2')", 120, "MemoryError"),
        ("import os; os._exit(9)", 120, "status 9"),
        ("import time; time.sleep(600)", 0.01, "status 1"),
    ],
)
def test_a_child_that_fails_is_a_failed_delivery(
    process, children, webhook, apprise_is, monkeypatch, source, timeout_s, cause
):
    apprise_is(source)
    monkeypatch.setattr(apprise_process, "_TIMEOUT_S", timeout_s)
    with pytest.raises(DeliveryError) as caught:
        process.send(webhook.url, NOTICE)
    assert str(caught.value) == f"Apprise crashed or hung ({cause})"
    assert children[0].returncode is not None


def test_an_address_that_could_not_be_checked_still_gets_alerts(
    home, webhook, apprise_is, monkeypatch
):
    home.settings.write("notify", NotifySettings(desktop=False, apprise=[webhook.url]))
    apprise_is("raise MemoryError")
    [channel] = configured_channels(home.settings, problems := Problems())
    monkeypatch.delenv("PYTHONPATH")

    channel.send(NOTICE)

    assert "could not be checked" in problems.current()[0]
    assert len(webhook.posts) == 1
