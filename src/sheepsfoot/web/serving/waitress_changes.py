"""Two things that Waitress has no setting for."""

from typing import Any

from django.conf import settings
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import ThreadedTaskDispatcher


class _Body(OverflowableBuffer):  # type: ignore[misc]
    """What is past the limit is counted and dropped. The logbook then refuses the request by its length."""

    _received = 0

    def append(self, piece: bytes) -> None:
        self._received += len(piece)
        if self._received <= settings.LARGEST_UPLOAD:
            super().append(piece)

    def __len__(self) -> int:
        return self._received


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser


def hear_out_large_uploads(server: Any) -> None:
    """Waitress would hang up in the middle of one, and a browser then shows a reset in place of the answer."""
    server.channel_class = _Channel


def keep_a_thread_for(server: Any, path: str) -> None:
    """So that it is answered while every other thread waits for the database."""
    own, shared = ThreadedTaskDispatcher(), server.add_task
    own.set_thread_count(1)

    def add_task(channel: Any) -> None:
        (own.add_task if getattr(channel.requests[0], "path", None) == path else shared)(channel)

    server.add_task = add_task
