"""Alerts, the all-clear that ends an episode, and what people answer."""

from enum import StrEnum
from typing import Annotated, Any, Self

from pydantic import Field

from health_protocol.messages import Identifier, Message, UnixMs
from health_protocol.samples import Activity

MAX_MESSAGE_CHARS = 1000


class AlertKind(StrEnum):
    HEART_RATE = "heart_rate"
    IRREGULAR = "irregular"
    SPO2 = "spo2"
    RESTING_TREND = "resting_trend"
    FALL = "fall"
    SEDENTARY = "sedentary"
    NO_SIGNAL = "no_signal"


class Severity(StrEnum):
    INFO = "INFO"
    WARNING = "WARNING"
    CRITICAL = "CRITICAL"

    @property
    def rank(self) -> int:
        """Higher is more severe. The names themselves sort the other way."""
        return list(Severity).index(self)


_Figures = Annotated[dict[Annotated[str, Field(max_length=40)], float], Field(max_length=20)]


class AlertResponse(Message):
    """What has been answered to an alert. `genuine` is False once it is marked a false alarm."""

    acknowledged_at_ms: UnixMs | None = None
    snoozed_until_ms: UnixMs | None = None
    genuine: bool | None = None
    updated_at_ms: UnixMs = 0

    def merged(self, other: "AlertResponse") -> "AlertResponse":
        """Both ends' answers together; where both gave one, the later stands."""
        earlier, later = sorted((self, other), key=lambda r: (r.updated_at_ms, str(r)))
        return earlier.model_copy(update=later.model_dump(by_alias=False, exclude_none=True))


class Alert(Message):
    """Something that the wearer should know. Alerts of one episode share `episode_id`.

    `shares` gives each signal's part of the score. `values` holds the figures in the message,
    named with their units. A fall's `respond_by_ms` ends its countdown; acknowledging cancels it.
    """

    id: Identifier
    episode_id: Identifier
    timestamp_ms: UnixMs
    kind: AlertKind
    severity: Severity
    message: Annotated[str, Field(max_length=MAX_MESSAGE_CHARS)]
    started_at_ms: UnixMs | None = None
    activity: Activity | None = None
    score: Annotated[float, Field(ge=0, le=1)] | None = None
    shares: _Figures = Field(default_factory=dict)
    values: _Figures = Field(default_factory=dict)
    respond_by_ms: UnixMs | None = None
    cleared_at_ms: UnixMs | None = None
    response: AlertResponse = AlertResponse()

    @classmethod
    def raised(
        cls,
        timestamp_ms: int,
        kind: AlertKind,
        severity: Severity,
        message: str,
        *,
        episode_id: str | None = None,
        **details: Any,
    ) -> Self:
        """A new alert, opening an episode unless one is named. The same input gives the same id."""
        alert_id = f"{timestamp_ms}-{kind}"
        return cls(
            id=alert_id,
            episode_id=episode_id or alert_id,
            timestamp_ms=timestamp_ms,
            kind=kind,
            severity=severity,
            message=message,
            **details,
        )

    def answered(self, response: AlertResponse) -> Self:
        """This alert with a further answer."""
        return self.model_copy(update={"response": self.response.merged(response)})

    @property
    def is_dismissed(self) -> bool:
        """Acknowledged, or called false. To mark an alert real calls off no help."""
        return self.response.acknowledged_at_ms is not None or self.response.genuine is False

    def is_open(self, now_ms: int) -> bool:
        """Whether it asks for an answer now. `isOpen` in dashboard/data/alerts.js says the same."""
        if self.is_dismissed:
            return False
        counting_down = (self.respond_by_ms or 0) > now_ms
        if (self.response.snoozed_until_ms or 0) > now_ms and not counting_down:
            return False
        if self.severity is Severity.CRITICAL:
            return True
        return self.cleared_at_ms is None and (counting_down or not self.response.genuine)


class AllClear(Message):
    """The end of an episode. It is no alert itself: it sets `cleared_at_ms` on the episode's."""

    episode_id: Identifier
    timestamp_ms: UnixMs
    kind: AlertKind
    message: str


Event = Alert | AllClear
