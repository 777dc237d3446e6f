import base64
import re
import secrets
import time

import pytest
from click.testing import CliRunner
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from edge_client.errors import InputError
from edge_client.home import Home
from edge_client.sync.link import require_link
from edge_client.sync.pairing import pair
from ops.__main__ import main


@pytest.fixture
def users(stack):
    def run(*arguments, **options):
        return CliRunner().invoke(main, ["users", *arguments, "--folder", stack.folder], **options)

    return run


@pytest.fixture
def email():
    return f"{secrets.token_hex(4)}@example.org"


def password_in(result):
    return re.search(r"Password +(\S+)", result.stdout)[1]


def test_a_new_wearers_code_pairs_a_device_with_their_account(stack, users, email, tmp_path):
    made = users("create", email, "--pair")
    url, code = re.search(r"vitaledge pair --url (\S+) --code (\S+)", made.stdout).groups()
    link = pair(Home(tmp_path / "device"), url, code, "Pi")
    assert link.user_id == stack.log_in(email, password_in(made)).user_id
    assert re.search(f"{link.user_id} +CONFIRMED +{email}", users("list").stdout)


def test_an_administrator_sees_no_health_data(stack, users, email):
    administrator = stack.log_in(email, password_in(users("create", email, "--administrator")))
    assert administrator.call("GET", "/users")["administrator"]
    assert administrator.http.get("/health/metrics").status_code == 403


def test_a_pairing_code_takes_the_wearers_password(stack, users):
    wearer = stack.wearer()
    assert "--code" in users("pairing-code", wearer.email, input=wearer.password).stdout
    refused = users("pairing-code", wearer.email, input="not-the-password")
    assert (refused.exit_code, "wrong email or password" in refused.stderr) == (1, True)


def test_an_address_that_is_taken_or_malformed_is_refused(stack, users):
    assert "has an account already" in users("create", stack.wearer().email).stderr
    assert users("create", "nobody").exit_code == 2


def test_deleting_asks_first_and_then_removes_the_account_and_its_devices(stack, users, tmp_path):
    wearer = stack.wearer()
    key = {"deviceId": {"S": require_link(stack.pair(wearer, tmp_path / "device")).device_id}}

    def in_the_fleet():
        table = stack.output("FleetTableName")
        return "Item" in stack.client("dynamodb").get_item(TableName=table, Key=key)

    assert users("delete", wearer.email, input="n").exit_code == 1
    assert in_the_fleet()
    assert users("delete", wearer.email, input="y").exit_code == 0
    stack.eventually(lambda: not in_the_fleet())
    assert wearer.email not in users("list").stdout


def test_someone_who_has_lost_their_authenticator_gets_back_in(stack, users, email):
    wearer = stack.wearer()
    app = TOTP(base64.b32decode(wearer.call("POST", "/auth/mfa")["secret"]), 6, SHA1(), 30)
    wearer.call("PUT", "/auth/mfa", {"code": app.generate(time.time()).decode()})
    assert users("reset-mfa", wearer.email, input="n").exit_code == 1
    with pytest.raises(InputError, match="more than a password"):
        stack.log_in(wearer.email, wearer.password)

    assert users("reset-mfa", wearer.email, input="y").exit_code == 0

    assert stack.log_in(wearer.email, wearer.password).call("GET", "/users")["mfa"] is False
    assert "has no account" in users("reset-mfa", email, "--yes").stderr
