"""The outbox against a real, and often bad, mail server."""

import re
import ssl
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.certificates import self_signed
from tests.vocledger.mail.smtp_server import SILENCE, MailServer
from vocledger import environment
from vocledger.mail import outbox
from vocledger.mail.models import OutgoingMail, Purpose


@pytest.fixture
def point_at(settings, monkeypatch):
    def point_at(server, scheme="smtp"):
        monkeypatch.setenv("EMAIL_URL", f"{scheme}://127.0.0.1:{server.server_address[1]}")
        for name, value in (environment.mail() | {"MAIL_ENABLED": True}).items():
            setattr(settings, name, value)

    return point_at


@pytest.fixture
def server(point_at):
    with MailServer() as server:
        point_at(server)
        yield server


@pytest.fixture
def send_at(monkeypatch):
    """Runs the sending job so many minutes from now."""
    start = timezone.now() + timedelta(seconds=50)

    def send_at(minutes):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(minutes=minutes))
        outbox.send_due()

    return send_at


def queue(member, count=1):
    for number in range(count):
        outbox.queue(Purpose.NOTICE, f"person{number}@example.com", "Things\nto do", "One thing", member)


def states():
    return list(OutgoingMail.objects.order_by("pk").values_list("state", flat=True))


def test_fourteen_mails_go_on_one_connection_and_once(server, staff):
    queue(staff, 14)
    outbox.send_due()
    outbox.send_due()
    assert (server.connections, len(server.received), states()) == (1, 14, ["sent"] * 14)


def test_a_silent_server_is_called_once_for_all_and_ever_less_often(server, staff, settings, send_at):
    server.replies["greeting"], settings.EMAIL_TIMEOUT = SILENCE, 0.05
    queue(staff, 14)
    tries = []
    for minute in range(16):
        send_at(minute)
        tries.append(OutgoingMail.objects.last().failures)
    assert [tries.index(count) for count in range(1, 6)] == [0, 1, 3, 7, 15]
    assert server.connections <= 5
    server.replies, settings.EMAIL_TIMEOUT = {}, 20
    send_at(31)
    assert len(server.received) == 14


def test_a_5xx_is_final_a_4xx_is_not_and_neither_holds_up_the_rest(server, staff, send_at):
    server.replies = {"rcpt to:<person0": "550 No such user", "rcpt to:<person1": "451 Later"}
    queue(staff, 3)
    send_at(0)
    assert (states(), server.connections) == (["failed", "waiting", "sent"], 1)
    server.replies = {}
    send_at(2)
    assert (states(), len(server.received)) == (["failed", "sent", "sent"], 2)


def test_a_mail_that_is_never_acknowledged_goes_twice_at_most_with_one_id(server, staff, settings, send_at):
    server.replies["text"], settings.EMAIL_TIMEOUT = SILENCE, 0.25
    queue(staff)
    for hour in range(10):
        send_at(60 * hour)
    assert states() == ["unconfirmed"]
    first, second = (re.search(r"Message-ID:\s+(\S+)", text)[1] for text in server.received)
    assert first == second


def test_a_notice_is_given_up_after_three_days(server, staff, send_at):
    server.replies["greeting"] = "421 Busy"
    queue(staff)
    send_at(71 * 60)
    assert states() == ["waiting"]
    send_at(73 * 60)
    assert states() == ["failed"]


def test_only_one_job_sends_until_its_lease_runs_out(server, staff, send_at):
    queue(staff)
    OutgoingMail.objects.update(taken_until=timezone.now() + outbox.LEASE)
    queue(staff)
    send_at(0)
    assert not server.connections
    send_at(11)
    assert states() == ["sent", "sent"]


def test_a_waiting_notice_does_not_reach_somebody_who_has_lost_access(server, staff):
    queue(staff)
    type(staff).objects.update(revoked=True)
    outbox.send_due()
    assert (server.received, states()) == ([], [])


def test_asking_for_a_reset_does_the_same_for_any_address_and_stores_no_link(server, staff, client):
    def queries_for(address):
        with CaptureQueriesContext(connection) as queries:
            client.post("/accounts/reset/", {"email": address})
        return [query["sql"].split()[:3] for query in queries]

    cache.clear()
    assert queries_for("staff@example.com") == queries_for("nobody@example.com")
    assert not server.connections
    outbox.send_due()
    (text,) = server.received
    assert "To: staff@example.com" in text and "/accounts/reset/" in text
    assert list(OutgoingMail.objects.values_list("address", "body")) == [("staff@example.com", "")]


def test_a_manager_sends_a_test_and_reads_why_it_failed(server, manager, client_for):
    client, url = client_for(manager), f"/plants/{manager.plant_id}/settings/mail/"
    server.replies["mail from"] = "553 <b>Not your domain"
    client.post(url)
    client.post(url)
    outbox.send_due()
    page = client.get(url).text
    assert "553 &lt;b&gt;Not your domain" in page and "set EMAIL_FROM" in page
    server.replies = {}
    client.post(url)
    outbox.send_due()
    assert states() == ["failed", "sent"] and "To: manager@example.com" in server.received[0]


def test_tls_from_the_first_byte_works_with_a_trusted_certificate_only(
    point_at, staff, tmp_path, monkeypatch, send_at
):
    tls, (certificate, key) = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), self_signed(tmp_path)
    tls.load_cert_chain(certificate, key)
    with MailServer(tls) as server:
        point_at(server, "smtp+ssl")
        queue(staff)
        send_at(0)
        assert "certificate that is not trusted" in OutgoingMail.objects.get().error
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        send_at(2)
        assert len(server.received) == 1


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp+ssl://host", (465, True, False)),
        ("smtps://host:465", (465, True, False)),
        ("smtp+tls://host:465", (465, True, False)),
        ("smtp+tls://host:587", (587, False, True)),
        ("smtps://host:587", (587, False, True)),
    ],
)
def test_port_465_speaks_tls_from_the_first_byte_however_it_is_written(monkeypatch, url, expected):
    monkeypatch.setenv("EMAIL_URL", url)
    found = environment.mail()
    assert (found["EMAIL_PORT"], found.get("EMAIL_USE_SSL", False), found["EMAIL_USE_TLS"]) == expected


@pytest.mark.parametrize(
    ("site", "url", "sender"),
    [
        ("https://voc.example.com", "smtp://host", "vocledger@voc.example.com"),
        ("http://127.0.0.1:8000", "smtp+tls://plant%40example.com:secret@host:587", "plant@example.com"),
        ("http://127.0.0.1:8000", "smtp://host", "vocledger@office-pc"),
    ],
)
def test_the_default_sender_is_never_at_an_ip_address(monkeypatch, site, url, sender):
    monkeypatch.setenv("EMAIL_URL", url)
    monkeypatch.setattr("socket.gethostname", lambda: "office-pc")
    assert environment.sender(site) == sender


def test_a_clock_that_runs_ahead_deletes_no_waiting_mail(staff):
    for address in ("sent@example.com", "waiting@example.com"):
        outbox.queue(Purpose.NOTICE, address, member=staff)
    OutgoingMail.objects.update(queued_at=timezone.now() - timedelta(400))
    OutgoingMail.objects.filter(address="sent@example.com").update(state="sent")
    outbox.sweep()
    assert [mail.address for mail in OutgoingMail.objects.all()] == ["waiting@example.com"]
