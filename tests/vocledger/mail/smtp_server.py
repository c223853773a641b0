"""A mail server on a loopback port that can be told to misbehave."""

import socketserver
import threading
from contextlib import suppress

SILENCE = object()


class MailServer(socketserver.ThreadingTCPServer):
    """`replies` maps the start of a command, "greeting" or "text" to the answer that replaces success."""

    daemon_threads = True

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Session)
        self.tls, self.replies, self.connections, self.received = tls, {}, 0, []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *details):
        self.shutdown()
        super().__exit__(*details)


class _Session(socketserver.BaseRequestHandler):
    def handle(self):
        self.server.connections += 1
        with suppress(OSError):
            tls = self.server.tls
            link = tls.wrap_socket(self.request, server_side=True) if tls else self.request
            with link, link.makefile("rwb") as self.stream:
                self.converse()

    def converse(self):
        self.answer("greeting", "220 Ready")
        for line in self.stream:
            command = line.decode().strip().lower()
            if command != "data":
                self.answer(command, "221 Bye" if command == "quit" else "250 OK")
                continue
            self.answer(command, "354 Go on")
            self.server.received.append(b"".join(iter(self.stream.readline, b".\r\n")).decode())
            self.answer("text", "250 Taken")

    def answer(self, to, usual):
        reply = next((reply for start, reply in self.server.replies.items() if to.startswith(start)), usual)
        if reply is not SILENCE:
            self.stream.write(f"{reply}\r\n".encode())
            self.stream.flush()
