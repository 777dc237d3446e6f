from dataclasses import replace

from health_protocol.times import DAY_MS
from lambdas.backend import backend
from lambdas.tables import ACCOUNTS


def rotate(device):
    return device.post(f"/devices/{device.device_id}/rotate")


def works(device):
    return device.get("/devices").status == 200


def test_a_device_that_was_offline_for_months_gets_back_in_and_rotates(cloud, device):
    cloud.now_ms += 150 * DAY_MS
    renewed = replace(device, key=rotate(device).ok())
    assert renewed.key["secret"] != device.key["secret"]
    assert renewed.key["rotateAfterMs"] == cloud.now_ms + 30 * DAY_MS
    assert works(renewed)


def test_a_lost_reply_to_a_rotation_costs_nothing(cloud, device):
    lost = rotate(device).ok()
    cloud.now_ms += 40 * DAY_MS
    assert rotate(device).ok() == lost


def test_the_old_key_lasts_a_day_after_the_new_is_used_and_cannot_fetch_it(cloud, device):
    renewed = replace(device, key=rotate(device).ok())
    assert works(renewed)
    assert works(device)
    assert rotate(device).problem[:2] == (409, "conflict")

    cloud.now_ms += DAY_MS
    assert device.get("/devices").problem[:2] == (401, "key_expired")
    assert works(renewed)


def test_revoking_stops_every_key_at_once(wearer, device):
    renewed = replace(device, key=rotate(device).ok())
    wearer.delete(f"/devices/{device.device_id}").ok()
    assert {one.get("/devices").problem[:2] for one in (device, renewed)} == {
        (401, "device_revoked")
    }
    assert wearer.all("/devices") == []


def test_a_secret_is_stored_only_sealed(cloud, device):
    assert device.key["secret"] not in backend().devices.get(device.device_id).model_dump_json()
    assert device.key["secret"] not in str(cloud.items(ACCOUNTS))
