"""Adds the X-13 program to an install from source on x86 Linux with glibc.

It has no build for musl, and no marker tells the two apart, so a plain dependency would bar Alpine.
Installers that read pyproject.toml without building, such as uv, need the `x13` extra instead.
"""

import platform
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WithX13(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if platform.libc_ver()[0] == "glibc":
            build_data["dependencies"] += self.metadata.config["project"]["optional-dependencies"]["x13"]
