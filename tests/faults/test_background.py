"""A background job and the mail, run by the real site: in its own threads, and on a Celery worker."""

import io
import re
import subprocess
import sys
import zipfile

import pytest
import redis as redis_client

from tests import needs
from tests.certificates import self_signed
from tests.faults.deployment import COMPOSE, DAY, use
from tests.faults.people import Person
from tests.faults.services import Process, eventually, free_port
from tests.vocledger.mail.smtp_server import MailServer


def test_a_package_is_made_and_a_reset_is_mailed(either):
    with MailServer() as server:
        either.env["EMAIL_URL"] = f"smtp://127.0.0.1:{server.server_address[1]}"
        services = list(either.processes)
        either.kill()
        either.keep_only(*services)
        either.python("User.objects.filter(username='staff1').update(email='staff1@example.com')")
        either.send(use(either.unused_line()))
        person = Person(either, "staff0")
        page = person.open(f"plants/1/inspection/package/?from={DAY}&to={DAY}&format=zip&background=1")
        job = re.search(r'"/(plants/1/jobs/\d+/)', page)[1]
        eventually(lambda: "<progress" not in person.open(job))
        assert "workbook.xlsx" in zipfile.ZipFile(io.BytesIO(person.download(f"{job}download/"))).namelist()

        person.open("accounts/reset/")
        person.fields["email"] = "staff1@example.com"
        person.submit()
        eventually(lambda: any("/accounts/reset/" in text for text in server.received))


def test_compose_passes_on_the_allowed_hosts():
    assert COMPOSE["web"]["environment"]["ALLOWED_HOSTS"] == "${ALLOWED_HOSTS:-}"


def test_a_rediss_server_must_have_a_trusted_certificate_for_its_name(tmp_path, monkeypatch):
    def answers(url):
        monkeypatch.setenv("REDIS_URL", url)
        code = "from vocledger import celery as c; c._PAGE_WAIT_SECONDS = 30; print(c.broker_answers())"
        return subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True"

    def is_up():
        if server.poll() is not None:
            pytest.skip("This Redis was built without TLS")
        try:
            return redis_client.Redis("127.0.0.1", port, ssl=True, ssl_ca_certs=str(certificate)).ping()
        except redis_client.ConnectionError:
            return False

    (certificate, key), port = self_signed(tmp_path), free_port()
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no".split()
    options += ["--tls-cert-file", certificate, "--tls-key-file", key]
    server = Process([needs.redis_server(), *options], tmp_path / "log", cwd=tmp_path)
    try:
        eventually(is_up)
        assert answers(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")
        assert not answers(f"rediss://127.0.0.1:{port}/0")
        assert not answers(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
    finally:
        server.kill()
