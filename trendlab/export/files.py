"""Writing a file so that a failure leaves what was there."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import uuid
from pathlib import Path

from filters.errors import TrendlabError
from trendlab.sources.inputs import Inputs
from trendlab.study.workspace import Workspace

_NONE = Inputs()


def check_writable(path: str | os.PathLike[str], inputs: Inputs = _NONE, saving: bool = False) -> None:
    """Refuse a path that cannot be written, or that is one of the `inputs`, before any slow work.

    A study may be written over the workspace that it was opened from only when `saving` it.
    """
    target = Path(path)
    try:
        if not os.access(target.parent, os.F_OK):
            raise FileNotFoundError(0, "Its folder does not exist")
        target.stat()
        if inputs.include(target) or (not saving and inputs.is_own_workspace(target)):
            raise FileExistsError(0, "It is the source of the data")
    except OSError as error:
        if error.errno != errno.ENOENT:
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


def save_workspace(path: str | os.PathLike[str], workspace: Workspace, inputs: Inputs) -> None:
    """Write a workspace that names its data files, so that nothing made from it replaces them either."""
    check_writable(path, inputs, saving=True)
    write_file(path, workspace.with_sources(inputs.file_names).to_file())


def _refusal(path: str | os.PathLike[str], error: OSError) -> TrendlabError:
    reason = "It is a loop of links" if error.errno == errno.ELOOP else error.strerror
    remedy = "Choose another path"
    # Windows locks a file while Excel or PowerPoint has it open.
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 (Path's may raise)
        remedy = "Close it if it is open in another program, or choose another path"
    return TrendlabError(f"'{path}' cannot be written. {reason}. {remedy}.", "cannot-write")
