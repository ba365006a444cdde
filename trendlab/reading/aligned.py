"""Text whose cells are divided by spaces. Where its columns line up, position decides what goes where."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, compress, count, islice, pairwise

from trendlab.reading.vocabulary import TIME, means

Span = tuple[int, int]
_SAMPLE_LINES, _SAMPLE_CELLS, _MOST_HEADINGS = 2000, 30, 5000
_WORD = re.compile(r'"[^"]*"|[^ \t\n]+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_THOUSANDS = re.compile(r"(?<=  )-?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]+)?(?=  | ?$)")
_COMMENT = re.compile(r"^\s*[#%]+(?=\s|[^\W\d])")


def spaced_rows(lines: Iterator[str], is_datum: Callable[[str], bool]) -> Iterator[list[str]]:
    def mostly_data(line: str) -> bool:
        cells = line.split(None, _SAMPLE_CELLS)[:_SAMPLE_CELLS]
        return 2 * sum(is_datum(cell.strip('"')) for cell in cells) > len(cells)

    top = list(islice(lines, _SAMPLE_LINES))
    if _groups_thousands(top):
        top, lines = (
            [_THOUSANDS.sub(_glued, line) for line in top],
            (_THOUSANDS.sub(_glued, line) for line in lines),
        )
    data = [mostly_data(line) for line in top]
    spread = [at for at, line in enumerate(top) if data[at] and "  " in line.strip()]
    if 2 * len(spread) > sum(data):
        # Above a padded table, running text such as "Base year 2015" is a title.
        data[: spread[0]] = [data[at] and all(map(is_datum, top[at].split())) for at in range(spread[0])]
    sample = [[word.span() for word in _WORD.finditer(line)] for line in compress(top, data)]
    worded = [at for at, line in enumerate(top) if re.search(r"[^\W_]", line)]
    over_data = {at for at, following in pairwise(worded) if data[following]}
    widths = Counter(map(len, sample))
    width = max((each for each, seen in widths.items() if seen > 1 or len(sample) < 3), default=0)
    usual = widths.most_common(1)[0][0] if widths else 0
    padded = any(later[0] - earlier[1] > 1 for spans in sample for earlier, later in pairwise(spans))
    columns = _columns([spans for spans in sample if len(spans) == width]) if padded else []
    odd = count()
    for at, line in enumerate(chain(top, lines)):
        cells = _words(line)
        # Headings and footnotes are few, and telling them from data is slow.
        if not (
            data[at]
            if at < len(top)
            else len(cells) == width or next(odd) > _MOST_HEADINGS or mostly_data(line)
        ):
            cells = _heading(line, columns, width, usual, at in over_data)
        elif len(cells) < width and columns and (len(cells) > 1 or is_datum(line.strip())):
            cells = _cut(line, columns) or _placed(line, _WORD, columns) or cells
        yield cells


def _groups_thousands(lines: list[str]) -> bool:
    """Whether "4 016" is one number: wider gaps divide the cells, and no heading stands over its halves."""
    rows = [line for line in lines if _THOUSANDS.search(line)]
    if not rows:
        return False
    above = (line for line in reversed(lines[: lines.index(rows[0])]) if re.search(r"[^\W_]", line))
    heading = next(
        (line for line in above if len(re.findall(r"[^\W\d]", line)) > len(re.findall(r"\d", line))), ""
    )
    width, corner = len(_PHRASE.findall(heading)), heading.startswith("   ")
    fitting = sum(len(_PHRASE.findall(row)) - width in (0, corner) for row in rows)
    return fitting > 0.8 * len(rows) and any(len(_words(row)) > len(_words(heading)) + corner for row in rows)


def _glued(number: re.Match[str]) -> str:
    """Of the same width, so that the columns stay in line."""
    return number[0].replace(" ", "'")


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _columns(rows: list[list[Span]]) -> list[Span]:
    """Where each column lies, if nearly all full rows keep to the same ones."""
    if not rows:
        return []
    model = rows[len(rows) // 2]
    kept = [
        row
        for row in rows
        if all(a[0] == b[0] or _overlap(a, b) > 0 for a, b in zip(row, model, strict=True))
    ]
    columns = [
        (min(span[0] for span in each), max(span[1] for span in each)) for each in zip(*kept, strict=True)
    ]
    apart = all(earlier[1] <= later[0] for earlier, later in pairwise(columns))
    return columns if apart and len(kept) >= 0.8 * len(rows) else []


def _overlap(one: Span, other: Span) -> int:
    """Negative for the distance between them."""
    return min(one[1], other[1]) - max(one[0], other[0])


def _cut(line: str, columns: list[Span]) -> list[str]:
    """Cells that fill their width run together, as in "48*****" and "-99.9-99.9"."""
    ends = [end for _, end in columns]
    glued = [word for word in _WORD.finditer(line) if any(word.start() < end < word.end() for end in ends)]
    if not glued or line[ends[-1] :].strip() or any(word.end() not in ends for word in glued):
        return []
    if any(re.fullmatch(r"[\w.,]{2}", line[end - 1 : end + 1]) for end in ends):
        return []
    return [line[start:end].strip() for start, end in pairwise([0, *ends])]


def _placed(line: str, piece: re.Pattern[str], columns: list[Span]) -> list[str]:
    """Each piece in the column that it lies over, or nothing if two would share one."""
    cells = [""] * len(columns)
    for found in piece.finditer(line):
        overlaps = [_overlap(found.span(), column) for column in columns]
        at = overlaps.index(max(overlaps))
        if cells[at] or sum(each > 0 for each in overlaps) > 2:
            return []
        cells[at] = found[0].strip('"')
    return cells


def _heading(line: str, columns: list[Span], width: int, usual: int, over_data: bool) -> list[str]:
    """A line of words: a heading for each column where it can be one, and otherwise a single cell."""
    bare = _COMMENT.sub(lambda mark: " " * len(mark[0]), line)
    words, phrases = _words(bare), _PHRASE.findall(bare)
    timely = any(means(word, TIME) for word in words[:1])
    if len(phrases) == 1 and not (over_data or timely or (len(words) <= 2 and bare.startswith("   "))):
        return [line]
    if len(words) == width:
        return words
    if len(phrases) == width:
        return phrases
    if columns and len(phrases) + bare.startswith("   ") > 1:
        placed = [_placed(bare, piece, columns) for piece in (_PHRASE, _WORD)]
        over_two = any(
            sum(_overlap(found.span(), column) > 0 for column in columns) > 1
            for found in _PHRASE.finditer(bare)
        )
        return placed[over_two] or placed[not over_two] or [line]
    if len(words) == usual:
        return words
    # What the heading leaves out is the dates' column, or the further pieces of a date.
    if 1 < len(words) < usual and timely:
        return [words[0], *[""] * (usual - len(words)), *words[1:]]
    return ["", *words] if len(words) == usual - 1 else [line]
