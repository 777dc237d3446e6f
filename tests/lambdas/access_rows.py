"""For each route: a request about one wearer's data, and what each kind of caller gets for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from lambdas.backend import backend
from lambdas.learning.releases import add_release
from tests.health_protocol.takes import STUDY, take
from tests.lambdas.cloud import PASSWORD
from tests.lambdas.examples import alert, release, resting, summary

PEOPLE = ("wearer", "other_wearer", "carer", "revoked_carer", "administrator")
MEMBERS = ("wearer", "other_wearer", "carer", "revoked_carer")
DEVICES = ("device", "other_device")
READERS = ("wearer", "carer", "device")
UNKNOWN = ("nobody", "revoked_device")
CALLERS = (*UNKNOWN, *PEOPLE, *DEVICES)


class Scene:
    """A wearer with data, and everyone around them, each made when first needed."""

    def __init__(self, cloud):
        self.cloud = cloud
        self.nobody = cloud.nobody
        self.wearer = cloud.trainable_person()
        self.wearer.share(samples=True, federated=True)
        self.device = self.wearer.pair()
        self.alert = alert(cloud.now_ms)
        self.first_sample_ms = cloud.now_ms - 60_000
        samples = resting(self.first_sample_ms, 6, spo2=97, steps=0)
        self.device.sync(samples, alerts=[self.alert], summaries=[summary(cloud.now_ms)]).ok()
        self.about = {"userId": self.wearer.user_id}

    @cached_property
    def carer(self):
        return self.wearer.invite()

    @cached_property
    def revoked_carer(self):
        carer = self.wearer.invite()
        self.wearer.delete(f"/users/carers/{carer.user_id}").ok()
        return carer

    @cached_property
    def other_wearer(self):
        return self.cloud.person()

    @cached_property
    def other_device(self):
        return self.other_wearer.pair()

    @cached_property
    def revoked_device(self):
        device = self.wearer.pair()
        self.wearer.delete(f"/devices/{device.device_id}").ok()
        return device

    @cached_property
    def administrator(self):
        return self.cloud.person(administrator=True)

    def invitation(self):
        """One from a wearer who is none of the callers."""
        return self._inviter.post("/users/invitations", {}).ok()["code"]

    @cached_property
    def _inviter(self):
        return self.cloud.person()

    @cached_property
    def download_id(self):
        download_id = self.wearer.post("/users/downloads").ok()["downloadId"]
        self.cloud.run_jobs()
        return download_id

    @cached_property
    def update(self):
        release_model("anomaly", "1.0.0")
        return {"modelSha256": "0" * 64, "sampleCount": 1, "change": [0.1]}

    @cached_property
    def take(self):
        backend().study_plans.put(STUDY)
        return take().encode()

    @cached_property
    def model(self):
        return release_model("activity", "1.0.0")


def release_model(name, version):
    """Put a model in the registry, as the current one. Its hash is all zeros."""
    made = release(version, name=name, sha256="0" * 64)
    add_release(backend().registry, backend().signer, made, b"weights")
    return name


@dataclass(frozen=True)
class Row:
    """`request(scene)` gives the path, the body and the query; the last two may be left off.

    `allowed` get `status`. Of the others, the `UNKNOWN` get 401, `unfound` 404, and the rest 403.
    A row that `destroys` part of the scene gets a new scene after each success.
    `audited` routes must leave an entry in the wearer's audit record.
    """

    route: str
    request: Callable
    allowed: tuple
    status: int = 200
    unfound: tuple = ()
    destroys: bool = False
    audited: bool = False

    def send(self, scene, caller):
        return getattr(scene, caller).request(self.route.split()[0], *self.request(scene))

    def expected(self, caller):
        if caller in self.allowed:
            return self.status
        return 401 if caller in UNKNOWN else 404 if caller in self.unfound else 403


def plain(route, allowed, status=200, body=None, **options):
    """A row whose path has no variable, and whose body is fixed or comes from the scene."""
    make = body if callable(body) else lambda _: body
    return Row(route, lambda s: (route.split()[1], make(s)), allowed, status, **options)


def reading(path):
    return Row(f"GET {path}", lambda s: (path, None, s.about), READERS, audited=True)


def fhir_search(kind):
    path = f"/fhir/{kind}"
    return Row(
        f"GET {path}", lambda s: (path, None, {"patient": s.wearer.user_id}), READERS, audited=True
    )


def fhir_read(kind, id_in):
    route = f"GET /fhir/{kind}/{{resourceId}}"
    return Row(route, lambda s: (f"/fhir/{kind}/{id_in(s)}",), READERS, audited=True)


def answering(verb, body=None):
    return Row(
        f"POST /health/alerts/{{alertId}}/{verb}",
        lambda s: (f"/health/alerts/{s.alert.id}/{verb}", body, s.about),
        ("wearer", "carer"),
        audited=True,
    )


_NOBODY = {"email": "nobody@example.com"}
_BAD_CODE = _NOBODY | {"code": "000000"}
_NOT_ON_MOTO = ("resend", "challenge", "log-out", "reset")
_NOT_WEARER = MEMBERS[1:]

ROWS = [
    Row(
        "POST /health/metrics",
        lambda s: ("/health/metrics", s.device.plain(s.cloud.now_ms, heartRate=70)),
        ("device",),
        audited=True,
    ),
    reading("/health/metrics"),
    reading("/health/summaries"),
    reading("/health/baselines"),
    plain("PUT /health/baselines", MEMBERS, body={"lowBpm": 40}),
    reading("/health/alerts"),
    Row(
        "GET /health/alerts/{alertId}",
        lambda s: (f"/health/alerts/{s.alert.id}", None, s.about),
        READERS,
        audited=True,
    ),
    answering("acknowledge"),
    answering("snooze", {"minutes": 5}),
    answering("feedback", {"genuine": True}),
    plain("POST /devices/codes", MEMBERS, 201),
    plain(
        "POST /devices/pair",
        CALLERS,
        body=lambda s: {"code": s.other_wearer.post("/devices/codes").ok()["code"], "name": "Pi"},
    ),
    Row("GET /devices", lambda s: ("/devices", None, s.about), READERS),
    Row(
        "POST /devices/{deviceId}/rotate",
        lambda s: (f"/devices/{s.device.device_id}/rotate",),
        ("device",),
    ),
    Row(
        "DELETE /devices/{deviceId}",
        lambda s: (f"/devices/{s.device.device_id}",),
        ("wearer", "device"),
        204,
        destroys=True,
    ),
    plain("POST /users", PEOPLE, body={"name": "Ada"}),
    plain("GET /users", PEOPLE),
    plain("PUT /users", PEOPLE, body={"contact": {"phone": "+447700900123"}}),
    plain("DELETE /users", PEOPLE, 202, destroys=True),
    plain("GET /users/audit", MEMBERS),
    plain("POST /users/downloads", MEMBERS, 202),
    Row(
        "GET /users/downloads/{downloadId}",
        lambda s: (f"/users/downloads/{s.download_id}",),
        ("wearer",),
        unfound=_NOT_WEARER,
        audited=True,
    ),
    plain("POST /users/invitations", MEMBERS, 201, {}),
    plain("GET /users/carers", MEMBERS),
    Row(
        "DELETE /users/carers/{carerId}",
        lambda s: (f"/users/carers/{s.carer.user_id}",),
        ("wearer",),
        204,
        unfound=_NOT_WEARER,
        destroys=True,
    ),
    plain("POST /users/wearers", MEMBERS, 201, lambda s: {"code": s.invitation()}),
    plain("GET /users/wearers", MEMBERS),
    Row(
        "DELETE /users/wearers/{wearerId}",
        lambda s: (f"/users/wearers/{s.wearer.user_id}",),
        ("carer",),
        204,
        unfound=("wearer", "other_wearer", "revoked_carer"),
        destroys=True,
    ),
    Row("GET /models", lambda s: s.model and ("/models",), (*PEOPLE, *DEVICES)),
    plain("POST /models", (*PEOPLE, *DEVICES), body=lambda s: {"name": s.model}),
    plain("GET /federated", (*MEMBERS, *DEVICES)),
    plain("PUT /federated/update", ("device",), 204, lambda s: s.update),
    plain("POST /studies/takes", DEVICES, 204, lambda s: s.take),
    Row(
        "DELETE /studies/{study}/participants/{participant}",
        lambda s: ("/studies/gait/participants/p2",),
        (*MEMBERS, *DEVICES),
        202,
    ),
    plain("GET /fhir/metadata", CALLERS),
    plain("GET /fhir/Patient", (*MEMBERS, *DEVICES)),
    fhir_read("Patient", lambda s: s.wearer.user_id),
    fhir_search("Device"),
    fhir_read("Device", lambda s: s.device.device_id),
    fhir_search("Observation"),
    fhir_read("Observation", lambda s: f"hr.{s.first_sample_ms}.{s.device.device_id}"),
    # Open routes answer everyone alike, whatever they make of the body.
    plain("GET /auth/options", CALLERS),
    plain("POST /auth/sign-up", CALLERS, 403, _NOBODY | {"password": PASSWORD}),
    plain("POST /auth/confirm", CALLERS, 400, _BAD_CODE),
    plain("POST /auth/invited", CALLERS, 204, lambda s: _NOBODY | {"code": s.invitation()}),
    plain("POST /auth/log-in", CALLERS, 401, _NOBODY | {"password": PASSWORD}),
    plain("POST /auth/refresh", CALLERS, 401, {"refreshToken": "unknown"}),
    plain("POST /auth/forgot", CALLERS, 204, _NOBODY),
    # Moto lacks or fakes these steps; routes/test_auth.py takes them on the local stack.
    *(plain(f"POST /auth/{step}", CALLERS, 400, {}) for step in _NOT_ON_MOTO),
    plain("POST /auth/mfa", PEOPLE),
    plain("PUT /auth/mfa", PEOPLE, 204, {"code": "123456"}),
    plain("DELETE /auth/mfa", PEOPLE, 204),
]
