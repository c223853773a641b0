"""Run the site."""

import argparse
import ipaddress
import os
import socket
import sys
from typing import Any

from coatings.core.problems import Refused
from vocledger import environment
from vocledger.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--demo", action="store_true", help="serve a made-up plant, kept apart from real data"
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="where to listen (default: this computer only; 0.0.0.0: the network)",
    )
    parser.add_argument("--port", type=_port, default=8000, help="default: 8000; 0 takes any free one")


def run(arguments: argparse.Namespace) -> int:
    with _listen(arguments.host, arguments.port) as listener:
        address = _settle_address(listener)
        if arguments.demo:
            _use_demo_folder()
        common.open_store(with_plant=False)
        _serve(listener, address)
    return 0


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("give a number from 0 to 65535")
    return int(text)


def _listen(host: str, port: int) -> socket.socket:
    """Open the listening socket.

    This is done first, so that a port in use is told at once and the settings can know the address.
    """
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise Refused(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port or --host."
        ) from error


def _settle_address(listener: socket.socket) -> str:
    """Return the site's address, setting it from the socket if SITE_URL is not given.

    With no SITE_URL, tablets reach this computer by whichever name or number the network gives it.
    """
    if not environment.text("SITE_URL"):
        host, port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(host)
        name = socket.gethostname() if bound.is_unspecified else f"[{host}]" if bound.version == 6 else host
        os.environ["SITE_URL"] = f"http://{name}:{port}"
        if not bound.is_loopback:
            os.environ["ALLOWED_HOSTS"] = environment.text("ALLOWED_HOSTS", "*")
    return environment.site_url()


def _use_demo_folder() -> None:
    os.environ["VOCLEDGER_DATA"] = str(environment.prepared(environment.data_folder()) / "demo")
    os.environ["VOCLEDGER_DEMO"] = "1"
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        os.environ.pop(name, None)


def _serve(listener: socket.socket, address: str) -> None:
    from django.conf import settings
    from django.db import connections

    from vocledger.celery import start_embedded_sweeper
    from vocledger.web_server import WebServer
    from vocledger.wsgi import application

    welcome = _demo_sign_ins() if settings.DEMO else _setup_instructions(address)
    connections.close_all()
    server = WebServer(application, listener, **_proxy())
    if not settings.REDIS_URL:
        # Jobs then compute in threads of this process. A request gives way to them at every row that it
        # reads, and Python would let them keep the processor for 5 ms each time.
        sys.setswitchinterval(0.0002)
        start_embedded_sweeper()
    print(f"vocledger is at {address}/", *welcome, "Press Ctrl+C to stop.", sep="\n", flush=True)
    server.run()


def _proxy() -> dict[str, Any]:
    """Return the web server's options for a proxy in front of it.

    Only the TLS proxy is believed about who is calling, and whether it was by TLS.
    """
    from django.conf import settings

    if not settings.BEHIND_TLS:
        return {}
    return {
        "trusted_proxy": environment.text("TRUSTED_PROXY", "127.0.0.1"),
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }


def _setup_instructions(address: str) -> list[str]:
    from vocledger.administration import first_run

    if not first_run.is_unclaimed():
        return []
    token = first_run.token()
    return [
        f"It has no manager yet. To set it up, open {address}/setup/?token={token}",
        f"Setup token: {token}",
    ]


def _demo_sign_ins() -> list[str]:
    """Prepare the demo plant, and return the lines that tell how to sign in.

    Only hashes are stored, so each start makes new passwords.
    """
    from vocledger.accounts import passwords
    from vocledger.accounts.models import Role, User
    from vocledger.administration.plants import add_account
    from vocledger.demo.build import ensure_demo

    print("Preparing the demo plant...", file=sys.stderr, flush=True)
    plant = ensure_demo()
    lines = ["This is a demo, and its data is made up. Sign in as one of:"]
    for role in Role.values:
        password = passwords.generated()
        if user := User.objects.filter(username=role).first():
            passwords.replace(user, password)
        else:
            add_account(plant, role, role, password, full_name=f"Demo {role}")
        lines.append(f"  user name: {role:<10} password: {password}")
    return lines
