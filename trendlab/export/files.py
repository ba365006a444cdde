"""Writing a file so that a failure leaves what was there."""

from __future__ import annotations

import contextlib
import os
import shutil
import uuid
from pathlib import Path

from filters.errors import TrendlabError


def check_writable(path: str | os.PathLike[str], *sources: str) -> None:
    """Asked first, so that slow work is not wasted on a mistyped folder, and no source is written over."""
    target = Path(path)
    try:
        if not os.access(target.parent, os.F_OK):
            raise FileNotFoundError(0, "Its folder does not exist")
        if target.exists() and any(Path(each).exists() and target.samefile(each) for each in sources):
            raise FileExistsError(0, "It is the source of the data")
    except OSError as error:
        raise _refusal(path, error) from None


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".trendlab-{uuid.uuid4().hex}")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            # A device, or something that will refuse: neither may be replaced.
            target.write_bytes(content)
            return
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise _refusal(path, error) from None


def _refusal(path: str | os.PathLike[str], error: OSError) -> TrendlabError:
    return TrendlabError(
        f"'{path}' cannot be written. {error.strerror}. Choose another path.", "cannot-write"
    )
