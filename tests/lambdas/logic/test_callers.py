import base64
import json
import os
from dataclasses import replace

import pytest

from health_protocol.times import DAY_MS
from lambdas.logic.callers import LOGIN_CACHE_MS
from lambdas.storage import aws
from tests.lambdas.cloud import PASSWORD

PATH = "/health/metrics"


def test_any_change_to_a_signed_request_is_refused(cloud, device):
    sample = device.plain(cloud.now_ms, heartRate=70)
    event = device.event("POST", PATH, sample, {"a": ["1", "2"]})
    for change in (
        {"body": base64.b64encode(json.dumps([sample]).encode()).decode()},
        {"httpMethod": "GET"},
        {"multiValueQueryStringParameters": {"a": ["1"]}},
        {"headers": {"Authorization": "VE1-HMAC-SHA256 nonsense"}},
        {"headers": {"Authorization": event["headers"]["Authorization"].replace("key=k", "key=x")}},
    ):
        assert cloud.deliver(event | change).problem[:2] == (401, "bad_signature")
    assert cloud.deliver(event).status == 200


def test_a_request_works_once(cloud, device):
    event = device.event("GET", PATH)
    assert cloud.deliver(event).status == 200
    assert cloud.deliver(event).problem[:2] == (401, "replayed")


@pytest.mark.parametrize("error_ms", [-400 * DAY_MS, 301_000])
def test_a_device_with_a_wrong_clock_is_told_the_time(cloud, device, error_ms):
    reply = replace(device, clock_error_ms=error_ms).get(PATH)
    assert (reply.problem[:2], reply.json["serverTimeMs"]) == ((401, "stale_time"), cloud.now_ms)


def test_a_token_that_is_not_our_pools_own_is_refused(cloud, wearer):
    cognito = aws.client("cognito-idp")
    pool = {"UserPoolId": cognito.create_user_pool(PoolName="another")["UserPool"]["Id"]}
    client_id = cognito.create_user_pool_client(**pool, ClientName="c")["UserPoolClient"][
        "ClientId"
    ]
    cognito.admin_create_user(**pool, Username="eve")
    cognito.admin_set_user_password(**pool, Username="eve", Password=PASSWORD, Permanent=True)
    foreign = cognito.initiate_auth(
        ClientId=client_id,
        AuthFlow="USER_PASSWORD_AUTH",
        AuthParameters={"USERNAME": "eve", "PASSWORD": PASSWORD},
    )["AuthenticationResult"]["AccessToken"]

    for token in (foreign, wearer.token[:-4] + "AAAA", "a.b.c", "a.W10.c", ""):
        assert replace(wearer, token=token).get("/users").problem[:2] == (401, "invalid_token")


def test_a_removed_user_is_out_once_the_cache_has_run_out(cloud, wearer):
    pool_id = os.environ["USER_POOL_ID"]
    aws.client("cognito-idp").admin_delete_user(UserPoolId=pool_id, Username=wearer.email)
    cloud.now_ms += LOGIN_CACHE_MS
    assert wearer.get("/users").status == 401
