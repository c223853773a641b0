"""A device's link to the test server, which can be cut, or lose only the answers."""

import socket
import threading
from contextlib import suppress


class Relay:
    """Passes connections from a loopback port of its own to the server's.

    While `is_cut`, nothing passes. While `loses_answers`, a kept entry reaches the server, and the link
    is cut in place of the answer.
    """

    def __init__(self, host, port):
        self.is_cut = self.loses_answers = False
        self._server, self._open = (host, port), []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.is_cut = True
        while self._open:
            _end(self._open.pop())

    def mend(self):
        self.is_cut = self.loses_answers = False

    def close(self):
        self.cut()
        _end(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                device, _address = self._listener.accept()
                if self.is_cut:
                    _end(device)
                    continue
                server, is_entry = socket.create_connection(self._server), threading.Event()
                self._open += [device, server]
                for ends in ((device, server, is_entry, False), (server, device, is_entry, True)):
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, target, is_entry, is_answer):
        with suppress(OSError):
            while data := source.recv(65536):
                if not is_answer and self.loses_answers and b'name="kept_id"' in data:
                    is_entry.set()
                if is_answer and is_entry.is_set():
                    return self.cut()
                target.sendall(data)
        _end(source)
        _end(target)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
