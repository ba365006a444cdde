"""What the replies to the page's requests share."""

from __future__ import annotations

import base64
import logging
from collections.abc import Callable
from typing import Any

from app.runtime.files import FileNeededError
from app.runtime.jobs import UNEXPECTED
from filters.errors import TrendlabError


def answered(work: Callable[[], dict[str, Any]], task: str) -> dict[str, Any]:
    """The reply that `work` gives, or the one for what stopped it. `task` names it in the log."""
    try:
        return work()
    except FileNeededError:
        return {"needed": True}
    except TrendlabError as error:
        return {"problem": str(error)}
    except Exception:
        logging.getLogger(__name__).exception("%s failed", task)
        return {"problem": UNEXPECTED}


def download(name: str, content: bytes) -> dict[str, Any]:
    return {"download": {"filename": name, "content": base64.b64encode(content).decode(), "base64": True}}
