"""A program that scores the series sent to its standard input, and ends when that closes."""

from __future__ import annotations

import os
import queue
import sys
import threading
from typing import IO


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8, "little") + message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    head = stream.read(8)
    size = int.from_bytes(head, "little")
    if len(head) < 8 or len(message := stream.read(size)) < size:
        raise EOFError
    return message


def _listen(inbox: queue.SimpleQueue[bytes]) -> None:
    """In a thread of its own, so that the worker goes at once even if its parent was killed."""
    try:
        while True:
            inbox.put(receive(sys.stdin.buffer))
    finally:
        os._exit(0)


def _main() -> None:
    # Anything that a library prints must stay out of the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform != "win32":
        os.nice(5)
    from trendlab.batch.plan import score_packed

    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    plan = inbox.get().decode()
    try:
        send(replies, b"ready")
        while True:
            send(replies, score_packed(inbox.get(), plan))
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    _main()
