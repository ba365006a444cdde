"""A program that scores the series sent to its standard input, and ends when that closes."""

from __future__ import annotations

import os
import queue
import sys
import threading
import time
from pathlib import Path
from typing import IO

#: An empty message goes out this often, to show that the worker has not hung.
BEAT_SECONDS = 5.0


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8, "little") + message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    head = stream.read(8)
    size = int.from_bytes(head, "little")
    if len(head) < 8 or len(message := stream.read(size)) < size:
        raise EOFError
    return message


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[bytes]) -> None:
    """In a thread of its own, so that the worker goes at once even if its parent was killed."""
    try:
        while True:
            inbox.put(receive(requests))
    finally:
        os._exit(0)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """The parent's two pipes, moved off the standard streams.

    Anything that a library prints must stay out of the replies. And on Windows a compiled library looks at
    standard input as it loads, which blocks for as long as another thread is reading that.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies


def _main() -> None:
    requests, replies = _private_pipes()
    if sys.platform != "win32":
        os.nice(5)
    turn = threading.Lock()

    def reply(message: bytes) -> None:
        try:
            with turn:
                send(replies, message)
        except OSError:
            os._exit(0)

    def beat() -> None:
        while True:
            time.sleep(BEAT_SECONDS)
            reply(b"")

    threading.Thread(target=beat, daemon=True).start()
    from trendlab.batch.plan import score_packed

    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    plan = inbox.get().decode()
    reply(b"ready")
    while True:
        reply(score_packed(inbox.get(), plan))


if __name__ == "__main__":
    _main()
