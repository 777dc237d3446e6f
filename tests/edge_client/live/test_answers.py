import pytest

from edge_client.live.answers import acknowledged, most_pressing
from health_protocol.alerts import Alert, AlertKind, Severity

FALL = Alert.raised(1000, AlertKind.FALL, Severity.WARNING, "A fall")
CRITICAL = Alert.raised(2000, AlertKind.SPO2, Severity.CRITICAL, "Low oxygen")
REMINDER = Alert.raised(3000, AlertKind.SEDENTARY, Severity.INFO, "Get up")


@pytest.mark.parametrize(
    ("alerts", "expected"),
    [
        ([FALL, CRITICAL, REMINDER], FALL),
        ([FALL.answered(acknowledged(4000)), CRITICAL, REMINDER], CRITICAL),
        ([CRITICAL.answered(acknowledged(4000)), REMINDER], REMINDER),
        ([CRITICAL.model_copy(update={"cleared_at_ms": 2500}), REMINDER], REMINDER),
        ([], None),
    ],
)
def test_an_answer_is_for_a_fall_then_a_critical_alert_that_goes_on_then_the_newest(
    alerts, expected
):
    assert most_pressing(alerts) == expected
