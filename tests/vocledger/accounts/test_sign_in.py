import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.utils import timezone

from vocledger.accounts import passwords
from vocledger.mail import outbox

LOGIN = "/accounts/login/"
PROFILE = "/accounts/profile/"
NEW = {"new_password1": "quite another phrase", "new_password2": "quite another phrase"}


def sign_in(client, name, password, **request):
    return client.post(LOGIN, {"username": name, "password": password}, **request)


def is_signed_in(client):
    return client.get(PROFILE).status_code == 200


def test_a_name_signs_in_whatever_its_case(client, staff, password):
    sign_in(client, "Staff", password)
    assert is_signed_in(client)


def test_five_wrong_passwords_pause_that_name_in_any_spelling(client, staff, password):
    answers = [
        sign_in(client, name, "wrong").status_code for name in ("staff", "STAFF", "Staff", "staff ", "ſtaff")
    ]
    assert answers == [200, 200, 200, 200, 429]
    assert "Too many tries" in sign_in(client, "staff", password).text
    assert not is_signed_in(client)


def test_the_pause_spares_others_at_that_tablet_and_ends(client, staff, manager, password):
    for _ in range(5):
        sign_in(client, "staff", "wrong")
    assert sign_in(client, "manager", password).status_code == 302
    client.logout()
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in(client, "staff", password).status_code == 302


def test_a_name_with_a_null_is_only_refused(client, staff):
    assert sign_in(client, "sta\0ff", "wrong").status_code == 200


def test_a_session_lasts_twelve_hours(client, staff, password):
    sign_in(client, "staff", password)
    left = Session.objects.get().expire_date - timezone.now()
    assert timedelta(hours=11) < left <= timedelta(hours=12)
    Session.objects.update(expire_date=timezone.now())
    assert not is_signed_in(client)


def test_changing_the_password_signs_out_other_devices(client_for, inspector, password):
    here, elsewhere = client_for(inspector), client_for(inspector)
    assert here.post("/accounts/password/", {"password": password, **NEW}).status_code == 302
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)


@pytest.mark.parametrize("chosen", ["short", "password123", "8392017465", "a long test password"])
def test_a_weak_or_unchanged_password_is_refused(client_for, staff, password, chosen):
    typed = {"password": password, "new_password1": chosen, "new_password2": chosen}
    assert client_for(staff).post("/accounts/password/", typed).context["form"].errors
    staff.user.refresh_from_db()
    assert staff.user.check_password(password)


def test_guesses_at_the_present_password_are_counted_and_not_stored(client_for, staff):
    client = client_for(staff)
    answers = [client.post("/accounts/password/", {"password": "my guess", **NEW}) for _ in range(5)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 200, 429]
    stored = AccessAttempt.objects.get().post_data
    assert "guess" not in stored and "phrase" not in stored


def test_a_temporary_password_opens_only_the_page_that_changes_it(client, staff):
    passwords.replace(staff.user, "given-by-a-manager", temporary=True)
    sign_in(client, "staff", "given-by-a-manager")
    assert client.get(PROFILE).url.startswith("/accounts/password/")
    client.post("/accounts/password/", {"password": "given-by-a-manager", **NEW})
    assert is_signed_in(client)


@pytest.fixture
def with_mail(settings):
    cache.clear()
    settings.MAIL_ENABLED = True
    settings.SITE_URL = "https://voc.example.com"


def test_a_mailed_link_resets_the_password_once(client, staff, with_mail, mailoutbox):
    client.post("/accounts/reset/", {"email": "staff@example.com"})
    outbox.send_due()
    link = re.search(r"https://voc\.example\.com(/\S+)", mailoutbox[0].body)[1]
    client.post(client.get(link).url, NEW)
    assert "has been used" in client.get(link).text
    sign_in(client, "staff", NEW["new_password1"])
    assert is_signed_in(client)


def test_asking_twice_mails_once_and_unknown_addresses_look_the_same(client, staff, with_mail, mailoutbox):
    addresses = ["staff@example.com", "STAFF@example.com", "nobody@example.com"]
    assert {client.post("/accounts/reset/", {"email": address}).url for address in addresses} == {LOGIN}
    outbox.send_due()
    assert len(mailoutbox) == 1


def test_without_a_mail_server_the_page_says_whom_to_ask(client, staff, mailoutbox):
    assert "temporary password" in client.post("/accounts/reset/", {"email": "staff@example.com"}).text
    assert not mailoutbox


def test_a_session_ends_twelve_hours_after_sign_in_however_it_is_used(client, staff, password, monkeypatch):
    sign_in(client, "staff", password)
    start = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(hours=11))
    assert client.get("/accounts/two-factor/on/").status_code == 200  # This page writes to the session.
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(hours=12, minutes=1))
    assert not is_signed_in(client)
