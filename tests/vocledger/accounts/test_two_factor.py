import base64
import hmac
import time

import pytest
from django_otp.plugins.otp_totp.models import TOTPDevice

PROFILE = "/accounts/profile/"
ON = "/accounts/two-factor/on/"
CODE = "/accounts/code/"


def code_for(key, steps_ahead=0):
    """RFC 6238, as a phone computes it from the key on the page."""
    counter = (int(time.time()) // 30 + steps_ahead).to_bytes(8)
    digest = hmac.digest(base64.b32decode(key.replace(" ", "")), counter, "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


@pytest.fixture
def enrolled(client_for, staff, password):
    """The key, and the recovery codes."""
    client = client_for(staff)
    key = client.get(ON).context["key"]
    return key, client.post(ON, {"code": code_for(key), "password": password}).context["codes"]


@pytest.mark.parametrize("field", ["code", "password"])
def test_turning_on_takes_the_code_and_the_password(client_for, staff, password, field):
    client = client_for(staff)
    typed = {"code": code_for(client.get(ON).context["key"]), "password": password, field: "12345"}
    assert list(client.post(ON, typed).context["form"].errors) == [field]
    assert not TOTPDevice.objects.exists()


@pytest.mark.parametrize("path", [PROFILE, ON, "/accounts/two-factor/off/", "/accounts/password/"])
def test_the_password_alone_opens_nothing(client_for, staff, enrolled, path):
    assert client_for(staff).get(path).url.startswith(CODE)


@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_a_code_signs_in_once(client_for, staff, enrolled, kind):
    key, recovery = enrolled
    typed = {"code": code_for(key, steps_ahead=1) if kind == "app" else recovery[0].upper()}
    first, second = client_for(staff), client_for(staff)
    assert first.post(f"{CODE}?next={PROFILE}", typed).url == PROFILE
    assert first.get(PROFILE).status_code == 200
    assert "used before" in second.post(CODE, typed).text
    assert second.get(PROFILE).status_code == 302


def test_wrong_codes_bring_a_wait(client_for, staff, enrolled, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 600
    client = client_for(staff)
    wrong = client.post(CODE, {"code": code_for(enrolled[0], steps_ahead=9)}).text
    right = client.post(CODE, {"code": code_for(enrolled[0], steps_ahead=1)}).text
    assert "is wrong" in wrong and "Wait 10 minutes" in wrong
    assert "is wrong" not in right and "was not checked" in right and "Wait 10 minutes" in right
    assert client.get(PROFILE).status_code == 302


def test_signing_in_again_asks_for_a_code_again(client_for, staff, enrolled, password):
    client = client_for(staff)
    client.post(CODE, {"code": enrolled[1][0]})
    client.post("/accounts/login/", {"username": "staff", "password": password})
    assert client.get(PROFILE).url.startswith(CODE)


def test_the_code_page_leads_on_only_within_the_site(client_for, staff):
    assert client_for(staff).get(f"{CODE}?next=//example.com/").url == "/"


def test_turning_off_takes_the_password(client_for, staff, enrolled, password):
    client = client_for(staff)
    client.post(CODE, {"code": enrolled[1][0]})
    client.post("/accounts/two-factor/off/", {"password": "wrong"})
    assert TOTPDevice.objects.exists()
    client.post("/accounts/two-factor/off/", {"password": password})
    assert client_for(staff).get(PROFILE).status_code == 200
