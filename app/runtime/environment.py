"""What an administrator can set, through environment variables."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass

from filters.errors import TrendlabError


@dataclass(frozen=True)
class Settings:
    #: TRENDLAB_PREFIX: the path under which a reverse proxy serves the dashboard.
    prefix: str = "/"
    #: TRENDLAB_REDIS_URL: a Redis that several server processes share as their cache.
    redis_url: str = ""
    #: TRENDLAB_CACHE_MB: the size of each process's own cache.
    cache_mb: int = 256
    #: TRENDLAB_HOSTS: the names under which requests are answered, beside this computer's own.
    hosts: tuple[str, ...] = ()

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Settings:
        prefix = environment.get("TRENDLAB_PREFIX", "").strip("/")
        if not re.fullmatch(r"(\w[\w.~-]*/)*", prefix and f"{prefix}/", re.ASCII):
            raise TrendlabError(
                f"TRENDLAB_PREFIX must be a path such as /trendlab, not '{prefix}'.", "bad-option"
            )
        size = environment.get("TRENDLAB_CACHE_MB") or str(cls.cache_mb)
        if not re.fullmatch(r"[0-9]{1,7}", size) or int(size) < 64:
            raise TrendlabError(
                f"TRENDLAB_CACHE_MB must be a whole number from 64 up, not '{size}'.", "bad-option"
            )
        hosts = tuple(environment.get("TRENDLAB_HOSTS", "").lower().replace(",", " ").split())
        if not all(re.fullmatch(r"\*|[\w.-]+|[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*", each) for each in hosts):
            raise TrendlabError(
                "TRENDLAB_HOSTS must be host names such as stats.example.org, without a scheme, "
                "port or path.",
                "bad-option",
            )
        return cls(
            f"/{prefix}/" if prefix else "/", environment.get("TRENDLAB_REDIS_URL", ""), int(size), hosts
        )
