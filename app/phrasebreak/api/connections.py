"""uvicorn's HTTP protocol, with what it lacks: deadlines for slow clients, and h2c offers ignored.

Its other parser, h11, reads such offers rightly but is much slower, and has no deadlines either.
"""

import asyncio
import struct
import sys
from contextlib import suppress

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_CHECKS_IN_A_TIMEOUT = 5


class Connection(HttpToolsProtocol):
    timeout_s = 30.0
    """Each worker sets this from its settings."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._declined = False
        self._unread_checks = self._unread = 0
        self._silent_checks = 1  # A later head starts between two checks, but the first starts now.
        self._check_soon()

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        while data:
            data = self._feed(data)

    def _feed(self, data: bytes) -> bytes:
        """Returns what must be parsed anew."""
        try:
            self.parser.feed_data(data)
        except httptools.HttpParserError:
            self.send_400_response("Invalid HTTP request received.")
        except httptools.HttpParserUpgrade as upgrade:
            if self._declined:
                return self._head_without_the_offer() + data[upgrade.args[0] :]
            if self._should_upgrade():
                self.handle_websocket_upgrade()
        return b""

    def on_headers_complete(self) -> None:
        self._silent_checks = 0
        offers = self.parser.should_upgrade() and self.parser.get_method() != b"CONNECT"
        self._declined = offers and not self._should_upgrade()
        if not self._declined:
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self._declined:
            super().on_message_complete()

    def _head_without_the_offer(self) -> bytes:
        """The parser takes all that follows an offer for the new protocol, the body too."""
        method, version = self.parser.get_method(), self.parser.get_http_version().encode()
        lines = [b"%b %b HTTP/%b" % (method, self.url, version)]
        lines += [b"%b: %b" % header for header in self.headers if header[0] != b"upgrade"]
        self.parser = httptools.HttpRequestParser(self)
        return b"\r\n".join([*lines, b"", b""])

    def _check_soon(self) -> None:
        self._timer = self.loop.call_later(self.timeout_s / _CHECKS_IN_A_TIMEOUT, self._check)

    def _check(self) -> None:
        """Drop a client that sends no whole head, or reads none of its answer, for too long."""
        transport = self.transport
        if transport.is_closing() and not transport.get_write_buffer_size():
            return
        is_idle = self.cycle is None or self.cycle.response_complete
        is_open = self in self.connections and not transport.is_closing()
        awaits_head = is_idle and is_open and not self.timeout_keep_alive_task
        self._silent_checks = self._silent_checks + 1 if awaits_head else 0
        unread = _unread_bytes(transport)
        self._unread_checks = self._unread_checks + 1 if unread and unread == self._unread else 0
        self._unread = unread
        if max(self._silent_checks - 1, self._unread_checks) >= _CHECKS_IN_A_TIMEOUT:
            transport.abort()
        else:
            self._check_soon()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)


def _unread_bytes(transport: asyncio.Transport) -> int:
    """Our own buffer shrinks only in large steps, so a slow reader shows first in the kernel's."""
    size = transport.get_write_buffer_size()
    if size and sys.platform == "linux":
        import fcntl
        import termios

        with suppress(OSError):
            socket = transport.get_extra_info("socket").fileno()
            size += struct.unpack("i", fcntl.ioctl(socket, termios.TIOCOUTQ, bytes(4)))[0]
    return size
