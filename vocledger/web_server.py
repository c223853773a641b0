"""Runs waitress so that idle connections cannot shut people out, and stopping cuts no request short."""

import os
import signal
import socket
import sys
import time
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

_THREADS = 32
_LARGEST_REQUEST = 512 * 1024 * 1024
# Windows can watch 512 sockets, and Linux lets a process open 1,024 files unless it is told otherwise.
_MOST_CONNECTIONS = 500
_SPARE_CONNECTIONS = 50
_IDLE_SECONDS = 60
_STOPPING_SECONDS = 120


class WebServer:
    """Serves the site with waitress. SIGTERM or Ctrl+C asks it to stop, and a second one stops it at once."""

    def __init__(self, application: Any, listener: socket.socket, **options: Any) -> None:
        self._sockets: dict[int, Any] = {}
        self._waitress: Any = create_server(
            application,
            map=self._sockets,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_MOST_CONNECTIONS,
            channel_timeout=_IDLE_SECONDS,
            max_request_body_size=_LARGEST_REQUEST,
            ident="vocledger",
            **options,
        )
        self._stop_requests = 0
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._ask_to_stop)

    def run(self) -> None:
        while not self._stop_requests:
            self._poll()
            self._close_oldest_idle_connections()
        wasyncore.dispatcher.close(self._waitress)  # Closes only the listening socket.
        if self._has_requests():
            print("Finishing the requests in hand. Press Ctrl+C to stop now.", file=sys.stderr, flush=True)
        deadline = time.monotonic() + _STOPPING_SECONDS
        while self._has_requests() and self._stop_requests == 1 and time.monotonic() < deadline:
            self._poll()
        self._waitress.task_dispatcher.shutdown(timeout=1)

    def _ask_to_stop(self, *_signal: object) -> None:
        self._stop_requests += 1
        self._waitress.pull_trigger()

    def _poll(self) -> None:
        wasyncore.loop(timeout=1, use_poll=os.name != "nt", map=self._sockets, count=1)

    def _has_requests(self) -> bool:
        return any(map(_is_busy, self._waitress.active_channels.values()))

    def _close_oldest_idle_connections(self) -> None:
        """At its limit waitress accepts nobody, so keep some room free."""
        channels = list(self._waitress.active_channels.values())
        excess = len(channels) - (_MOST_CONNECTIONS - _SPARE_CONNECTIONS)
        if excess > 0:
            idle = sorted((one for one in channels if not _is_busy(one)), key=lambda one: one.last_activity)
            for channel in idle[:excess]:
                channel.will_close = True


def _is_busy(channel: Any) -> bool:
    """Whether a connection is receiving a request, waiting for its answer, or sending the answer."""
    return bool(channel.request or channel.requests or channel.total_outbufs_len)
