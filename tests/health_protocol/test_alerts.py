import json
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity

NOW_MS = 1000
RULE = Path(__file__).parents[2] / "dashboard" / "data" / "alerts.js"


def alert(severity, cleared_at_ms=None, respond_by_ms=None, **answer):
    times = {"cleared_at_ms": cleared_at_ms, "respond_by_ms": respond_by_ms}
    return Alert.raised(1, AlertKind.FALL, severity, "", response=AlertResponse(**answer), **times)


def test_marking_an_alert_real_hides_neither_a_countdown_nor_a_critical_one():
    assert not alert(Severity.WARNING, genuine=True).is_open(NOW_MS)
    assert alert(Severity.WARNING, respond_by_ms=NOW_MS + 1, genuine=True).is_open(NOW_MS)
    assert alert(Severity.CRITICAL, genuine=True).is_open(NOW_MS)


def test_the_dashboard_and_the_backend_agree_on_which_alerts_are_open():
    past, either = (None, 2), (None, NOW_MS, NOW_MS + 1)
    alerts = [
        alert(*facts, acknowledged_at_ms=at_ms, snoozed_until_ms=until_ms, genuine=genuine)
        for facts in product(Severity, past, either)
        for at_ms, until_ms, genuine in product(past, either, (None, True, False))
    ]
    script = f"""
        globalThis.document = {{ documentElement: {{ dataset: {{}} }} }};
        const {{ isOpen }} = await import({json.dumps(RULE.as_uri())});
        const alerts = {json.dumps([each.to_json() for each in alerts])};
        console.log(JSON.stringify(alerts.map((alert) => isOpen(alert, {NOW_MS}))));
    """
    node = shutil.which("node", path=Path(sys.executable).parent) or "node"

    ran = subprocess.run(
        [node, "--input-type=module"], input=script, capture_output=True, text=True, check=True
    )

    assert json.loads(ran.stdout) == [each.is_open(NOW_MS) for each in alerts]
