"""How much a file may hold."""

from filters.errors import TrendlabError

MEGABYTE = 2**20
MOST_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 200 * MEGABYTE
MOST_SERIES = 10_000
MOST_CELLS = 40_000_000
MOST_SHEETS = 500
LONGEST_TEXT = 500


class LimitError(TrendlabError):
    """Refuses the whole file, where other faults cost only their sheet."""


def check_size(size: int, workspace: bool = False) -> None:
    if size > MOST_BYTES and workspace:
        raise LimitError(
            f"The workspace is larger than the limit of {MOST_BYTES // MEGABYTE} MB. "
            "Make a new one from its data file, with fewer series.",
            "too-large",
        )
    if size > MOST_BYTES:
        raise LimitError(
            f"The file is larger than the limit of {MOST_BYTES // MEGABYTE} MB. "
            "Download fewer series, or zip the file.",
            "too-large",
        )


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise LimitError(
            f"The file unpacks to more than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB. "
            "Download fewer series.",
            "too-large",
        )


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise LimitError(
            f"The file has more than the limit of {most:,} {things}. Keep only those you need.", "too-large"
        )
