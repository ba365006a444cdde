"""The server's only memory: bytes, keyed by a hash of all that went into them.

Nothing is pickled. An entry that is missing, damaged or out of reach is a miss.
"""

from __future__ import annotations

import logging
import threading
import time
import zlib
from collections import OrderedDict
from typing import Any

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from app.runtime.environment import Settings
from filters.errors import TrendlabError

_SHARED_SECONDS = 3600
_RETRY_SECONDS = 5.0
_ENTRY_OVERHEAD = 200


class MemoryBackend(BaseCache):
    """A flask-caching back end bounded in bytes, which drops the least recently used entries."""

    def __init__(self, capacity: int) -> None:
        super().__init__(default_timeout=0)
        self._capacity, self._used = capacity, 0
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]) -> Any:
        return cls(config["CACHE_BYTES"])

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        with self._lock:
            if key in self._entries:
                self._used -= len(self._entries.pop(key)) + _ENTRY_OVERHEAD
            self._entries[key] = value
            self._used += len(value) + _ENTRY_OVERHEAD
            while self._used > self._capacity and len(self._entries) > 1:
                self._used -= len(self._entries.popitem(last=False)[1]) + _ENTRY_OVERHEAD
        return True


class _CheckedBytes:
    """Takes the place of the Redis back end's pickling."""

    def dumps(self, value: bytes) -> bytes:
        return zlib.crc32(value).to_bytes(8, "little") + value

    def loads(self, stored: bytes | None) -> bytes | None:
        intact = stored and stored[:8] == zlib.crc32(stored[8:]).to_bytes(8, "little")
        return stored[8:] if stored and intact else None


class Store:
    """This process's cache, in front of Redis if that is set. Work goes on when Redis stops."""

    def __init__(self, server: Flask, settings: Settings) -> None:
        config = {"CACHE_TYPE": f"{__name__}.MemoryBackend", "CACHE_BYTES": settings.cache_mb << 20}
        self._local = Cache(server, with_jinja2_ext=False, config=config).cache
        self._shared = _redis_backend(server, settings.redis_url) if settings.redis_url else None
        self._retry_at = 0.0

    def get(self, key: str) -> bytes | None:
        value: bytes | None = self._local.get(key)
        if value is None and (value := self._ask_shared("get", key)) is not None:
            self._local.set(key, value)
        return value

    def set(self, key: str, value: bytes) -> None:
        self._local.set(key, value)
        self._ask_shared("set", key, value)

    def post(self, key: str, note: bytes, seconds: int) -> None:
        """Leave a short-lived note for the other processes. Unlike an entry, a note may change."""
        self._ask_shared("set", f"note:{key}", note, seconds)

    def posted(self, key: str) -> bytes | None:
        note: bytes | None = self._ask_shared("get", f"note:{key}")
        return note or None

    def _ask_shared(self, operation: str, *arguments: object) -> Any:
        if self._shared is None or time.monotonic() < self._retry_at:
            return None
        try:
            return getattr(self._shared, operation)(*arguments)
        except Exception as error:
            # A bad option in the address can raise anything, and only once the server answers.
            self._retry_at = time.monotonic() + _RETRY_SECONDS
            logging.getLogger(__name__).warning("Redis is out of reach; using the local cache: %s", error)
            return None


def _redis_backend(server: Flask, url: str) -> Any:
    try:
        import redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        client = redis.from_url(url, socket_timeout=1, socket_connect_timeout=1, retry=Retry(NoBackoff(), 0))
        # The address's options are first used here. Nothing is connected yet.
        pool = client.connection_pool
        if pool.connection_class(**pool.connection_kwargs).encoder.decode_responses:
            raise ValueError(url)
    except ImportError:
        raise TrendlabError(
            "TRENDLAB_REDIS_URL needs Trendlab's redis extra. Install that.", "system"
        ) from None
    except Exception:
        raise TrendlabError(
            "TRENDLAB_REDIS_URL must look like redis://host:6379/0, or rediss://host:6379/0 for TLS. "
            "Correct it, or remove the options after its '?'.",
            "bad-option",
        ) from None
    config = {
        "CACHE_TYPE": "RedisCache",
        "CACHE_REDIS_HOST": client,
        "CACHE_KEY_PREFIX": "trendlab:",
        "CACHE_DEFAULT_TIMEOUT": _SHARED_SECONDS,
    }
    backend: Any = Cache(server, with_jinja2_ext=False, config=config).cache
    backend.serializer = _CheckedBytes()
    return backend
