"""The web server under idle connections, slow requests and a stop."""

import socket
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest

from tests.faults.services import PATIENCE_SECONDS

_SERVER = """
import socket, time
from vocledger.web_server import WebServer

def application(request, respond):
    if seconds := int(request["PATH_INFO"][1:]):
        print("begun\\n", end="", flush=True)
        time.sleep(seconds)
    respond("200 OK", [])
    return [bytes(5_000_000 if seconds else 1)]

listener = socket.create_server(("127.0.0.1", 0))
server = WebServer(application, listener)
print(listener.getsockname()[1], flush=True)
server.run()
"""


@pytest.fixture
def server():
    with subprocess.Popen([sys.executable, "-c", _SERVER], stdout=subprocess.PIPE, text=True) as process:
        process.port = int(process.stdout.readline())
        yield process
        process.kill()


def ask(server, seconds):
    """Sends a request that takes so long, and returns once the server has begun on it."""
    link = HTTPConnection("127.0.0.1", server.port, timeout=30)
    link.request("GET", f"/{seconds}")
    assert not seconds or server.stdout.readline() == "begun\n"
    return link


def test_idle_connections_and_slow_requests_shut_nobody_out(server):
    with ExitStack() as held:
        for _ in range(20):
            held.callback(ask(server, PATIENCE_SECONDS).close)
        for _ in range(600):
            held.enter_context(socket.create_connection(("127.0.0.1", server.port)))
        assert ask(server, 0).getresponse().status == 200


def test_stopping_waits_for_a_long_request_and_its_whole_answer(server):
    link = ask(server, 6)
    server.terminate()
    assert len(link.getresponse().read()) == 5_000_000
    assert server.wait(PATIENCE_SECONDS) == 0
