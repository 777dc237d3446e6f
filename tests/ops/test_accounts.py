import os
from types import SimpleNamespace

import pytest

from edge_client.errors import InputError
from lambdas.storage import aws
from ops.accounts import create_account, reset_mfa
from tests.lambdas.cloud import PASSWORD, fresh_cloud, mocked_aws


def test_an_account_gets_a_new_first_password_only_until_it_is_in_use():
    deployment = SimpleNamespace(client=aws.client, output=lambda _: os.environ["USER_POOL_ID"])
    with mocked_aws(), fresh_cloud() as cloud:
        for _ in range(2):
            create_account(deployment, "ada@example.org", None)
        assert cloud.calls[-1].params["MessageAction"] == "RESEND"

        create_account(deployment, "ada@example.org", PASSWORD)
        with pytest.raises(InputError, match="has an account already"):
            create_account(deployment, "ada@example.org", "Another-horse-9")
        cloud.nobody.post("/auth/log-in", {"email": "ada@example.org", "password": PASSWORD}).ok()


def test_resetting_the_second_factor_ends_the_log_ins_of_the_lost_phone():
    deployment = SimpleNamespace(client=aws.client, output=lambda _: os.environ["USER_POOL_ID"])
    with mocked_aws(), fresh_cloud() as cloud:
        person = cloud.person()
        reset_mfa(deployment, person.email)
        cloud.now_ms += 60_000
        assert person.get("/users").status == 401
