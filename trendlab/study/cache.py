"""All that a study needs from outside: a function that computes a result or recalls it."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from trendlab.release import VERSION


@dataclass(frozen=True)
class Pending:
    """A result that is on its way."""

    key: str
    progress: float


#: "needed" work is waited for. The rest may come back pending; "slow" is known to take long.
Pace: TypeAlias = Literal["needed", "quick", "slow"]
#: From a key that names everything the work depends on, the work, and its pace.
Cache: TypeAlias = Callable[[str, Callable[[], bytes], Pace], memoryview | Pending]


def memory_cache() -> Cache:
    """Computes at once, and keeps each result for as long as it is kept itself."""
    kept: dict[str, bytes] = {}

    def cached(key: str, compute: Callable[[], bytes], pace: Pace) -> memoryview:
        if key not in kept:
            kept[key] = compute()
        return memoryview(kept[key])

    return cached


def needed(cached: Cache, key: str, compute: Callable[[], bytes]) -> memoryview:
    """The result, however long it takes."""
    result = cached(key, compute, "needed")
    assert not isinstance(result, Pending)
    return result


def content_key(*parts: object, version: str = VERSION) -> str:
    """Arrays and bytes are hashed whole; anything else must have a complete `repr`."""
    digest = hashlib.sha256(version.encode())
    for part in parts:
        data = part.tobytes() if isinstance(part, np.ndarray) else part
        data = data if isinstance(data, bytes) else repr(data).encode(errors="backslashreplace")
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()
