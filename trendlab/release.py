"""The version. It is part of every cache key, so an upgrade never reads an older result."""

VERSION = "1.2.0"
