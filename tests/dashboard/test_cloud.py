"""The cloud's home in a browser, on the local stack."""

import base64
import secrets
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from playwright.sync_api import expect

from edge_client.home import Home
from edge_client.sync.pairing import pair
from edge_client.sync.session import sync_once
from tests.dashboard.checks import HOSTILE, assert_usable, heading, press, racing_heart, replay

EMULATOR_CODE = "654321"  # what the emulator takes in place of a mailed one


def log_in(page, email, password):
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    press(page, "Log in")


def sync_alert(home, alert):
    with home.open_store() as store:
        store.record([], [alert])
        sync_once(home, store)


def test_a_wearer_pairs_sees_data_arrive_and_acknowledges_an_alert(stack, page, tmp_path):
    wearer = stack.wearer(share_samples=True)
    page.goto(f"{stack.url}/app")
    log_in(page, wearer.email, "not the password")
    expect(page.get_by_role("alert")).to_be_visible()
    assert_usable(page)
    log_in(page, wearer.email, wearer.password)
    page.get_by_role("link", name="Pair a device").click()
    press(page, "Make a pairing code")
    *_, url, _, code = page.locator(".copyable code").inner_text().split()
    assert_usable(page)
    page.get_by_role("link", name="Now").click()
    heading(page, "No readings yet")

    home = Home(tmp_path / "device")
    pair(home, url, code, "Bedside")
    replay(home, tmp_path, bpm=67)
    alert = racing_heart()
    sync_alert(home, alert)

    expect(page.locator("output")).to_have_text("67")
    page.get_by_role("link", name="Unusual heart rate").click()
    expect(page.locator("canvas").first).to_be_visible()
    assert_usable(page)
    press(page, "Acknowledge")
    expect(page.get_by_role("status").first).to_contain_text("Acknowledged")
    assert wearer.call("GET", f"/health/alerts/{alert.id}")["response"]["acknowledgedAtMs"]

    page.get_by_role("link", name="History").click()
    press(page, "Week")
    heading(page, "Day by day")
    assert_usable(page)


def test_a_carer_is_invited_sees_the_urgent_first_and_is_revoked(stack, new_page, tmp_path):
    wearer, calm = stack.wearer(), stack.wearer()
    carer = stack.carer(calm)
    calm.call("PUT", "/users", {"name": "Aaron"})
    wearer.call("PUT", "/users", {"name": HOSTILE})
    sync_alert(stack.pair(wearer, tmp_path / "device"), racing_heart())
    own, caring = new_page(), new_page()

    own.goto(f"{stack.dashboard_url}#/settings/carers")
    log_in(own, wearer.email, wearer.password)
    press(own, "Make an invitation")
    caring.goto(own.locator(".copyable code").inner_text())
    log_in(caring, carer.email, carer.password)
    press(caring, "Accept the invitation")
    expect(caring.locator(".row strong")).to_have_text([HOSTILE, "Aaron"])
    assert_usable(caring)
    caring.locator("a.row").first.click()
    expect(caring.locator("a.row")).to_contain_text("Heart rate 171 at rest.")

    own.reload()
    press(own, "Revoke")
    assert_usable(own)
    press(own, "Revoke access")
    expect(own.get_by_text("Nobody is told of your alerts yet")).to_be_visible()
    caring.reload()
    heading(caring, "That did not load")
    expect(caring.get_by_text("Heart rate 171")).to_have_count(0)

    own.goto(f"{stack.dashboard_url}#/settings/data")
    expect(own.get_by_role("cell", name="(carer)").first).to_be_visible()
    assert_usable(own)


def test_a_password_is_reset_and_a_second_factor_is_then_asked_for(stack, page):
    wearer, password = stack.wearer(), secrets.token_urlsafe(16)
    page.goto(f"{stack.dashboard_url}#/settings/account")
    press(page, "Forgot your password?")
    page.get_by_label("Email").fill(wearer.email)
    press(page, "Send a code")
    page.get_by_label("Code from the email").fill(EMULATOR_CODE)
    page.get_by_label("New password").fill(password)
    press(page, "Set the password")
    heading(page, "Log in")
    log_in(page, wearer.email, password)

    press(page, "Set up")
    key = page.locator(".copyable code").inner_text()
    secret = base64.b32decode(key + "=" * (-len(key) % 8))
    totp = TOTP(secret, 6, SHA1(), 30, enforce_key_length=False)
    expect(page.get_by_role("img", name="QR code")).to_be_in_viewport(ratio=1)
    assert_usable(page)
    page.get_by_label("Code from the app").fill(totp.generate(time.time()).decode())
    press(page, "Turn on")
    expect(page.get_by_role("button", name="Turn off")).to_be_visible()
    page.get_by_role("link", name="Settings").first.click()
    page.get_by_role("button", name="Log out").click()

    log_in(page, wearer.email, password)
    expect(page.get_by_label("Code from your authenticator")).to_be_focused()
    code = totp.generate(time.time()).decode()
    page.keyboard.insert_text(f"{code[:3]} {code[3:]}")  # as authenticator apps show it
    press(page, "Continue")
    heading(page, "Now")


def test_an_administrator_sees_the_fleet_and_an_expired_token_is_renewed(stack, page, tmp_path):
    home = stack.pair(stack.wearer(), tmp_path / "device", name="Private name")
    replay(home, tmp_path, bpm=67)
    administrator = stack.administrator()
    page.goto(stack.dashboard_url)
    log_in(page, administrator.email, administrator.password)
    heading(page, "Fleet")

    page.evaluate("""() => {
        const key = Object.keys(localStorage).find((name) => name.includes("session"));
        const session = JSON.parse(localStorage[key]);
        localStorage[key] = JSON.stringify({ ...session, accessToken: "a.b.c" });
    }""")
    page.reload()

    expect(page.get_by_role("cell", name="In touch").first).to_be_visible()
    expect(page.get_by_role("navigation").get_by_role("link")).to_have_text(["Fleet", "Settings"])
    expect(page.get_by_text("Private name")).to_have_count(0)
    assert_usable(page)


def test_an_invited_stranger_joins_while_sign_up_is_closed(stack, page):
    wearer, email = stack.wearer(), f"new-{secrets.token_hex(4)}@example.org"
    code = wearer.call("POST", "/users/invitations", {})["code"]
    page.goto(f"{stack.dashboard_url}#/join?code={code}")
    press(page, "Invited as a carer? Join")
    page.get_by_label("Email").fill(email)
    press(page, "Email me a password")
    heading(page, "Log in")
    mailed = secrets.token_urlsafe(16)
    stack.client("cognito-idp").admin_set_user_password(
        UserPoolId=stack.output("UserPoolId"), Username=email, Password=mailed, Permanent=False
    )

    log_in(page, email, mailed)
    page.get_by_label("New password").fill(secrets.token_urlsafe(16))
    press(page, "Continue")
    press(page, "Accept the invitation")

    expect(page.locator("a.row")).to_contain_text("No device has synced yet")
