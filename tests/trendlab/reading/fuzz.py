"""Feeds damaged input to a parser of our own, which must give a result or a refusal in words.

    python -m tests.trendlab.reading.fuzz pc-axis|json-stat|pointing [--cpu 600] [--wall 3600] [--seed 0]

Memory is capped at 2 GB, and one input may take 10 s of CPU. The status is 1 if anything else happened.
"""

import argparse
import json
import random
import re
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress

from filters.errors import TrendlabError
from tests.trendlab.reading import samples
from trendlab.reading import Reading, ReadOptions, read_file

WORDS = [
    *(b'"', b";", b",", b"=", b"(", b")", b"[", b"]", b"{", b"}", b"-", b"\n", b" ", b"\xff", b"\x00", b'""'),
    *(b"0", b"-1", b"1e999", b"9" * 30, b"NaN", b"null", b'"..."', b'"-"', b'"2020"', b'"9999M99"', b'"Jan"'),
    *(b"DATA=", b'KEYS("item")=VALUES;', b'CONTVARIABLE="item";', b"TLIST(W1)", b'"month"', b'"item"'),
]
VALUES = [
    None,
    True,
    -1,
    0,
    2**63,
    1e308,
    "",
    "x",
    "2020",
    "t",
    [],
    {},
    [[]],
    ["t", "t"],
    {"0": 1},
    {"a": {}},
]
PATTERNS = [
    "%Y",
    "%y",
    "%m",
    "%d",
    "%q",
    "%b",
    "%V",
    "%G",
    "%j",
    "%z",
    "%",
    "%%",
    "M",
    "-",
    "/",
    " ",
    "(",
    "\\",
]


def mutated(content, draw):
    for _ in range(draw.choice([1, 1, 1, 2, 3, 8])):
        pieces = re.findall(rb'"[^"]*"|[\w.]+|.', content, re.DOTALL) or [b""]
        at, other = draw.randrange(len(pieces)), draw.choice(pieces)
        choices = [[], [draw.choice(WORDS)], [other], [pieces[at], other], [draw.randbytes(2)]]
        choices.append(pieces[at : at + draw.randint(1, 9)] * draw.choice([2, 3, 300]))
        pieces[at : at + 1 if draw.random() < 0.95 else None] = draw.choice(choices)
        content = b"".join(pieces)
    return content


def pc_axis(draw):
    return mutated(draw.choice([samples.pc_axis(), samples.KEYED, samples.YEARS_BY_QUARTERS]), draw), {}


def json_stat(draw):
    """Half the inputs stay valid JSON, so that they get beyond its parser."""
    content = draw.choice(list(samples.JSON_STAT.values()))
    if draw.random() < 0.5:
        return mutated(content, draw), {}
    node = whole = json.loads(content)
    while True:
        key = draw.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key] and draw.random() < 0.8):
            break
        node = node[key]
    node[key] = draw.choice(VALUES)
    if draw.random() < 0.2:
        del node[key]
    return json.dumps(whole).encode(), {}


def pointing(draw):
    """Ranges that fit a table, or nearly do, on that table or on a damaged one."""
    layout = draw.choice(list(samples.POINTED))
    content, options = samples.pointed_table(layout)
    for name in options:
        if draw.random() < 0.2:
            corners = (draw.choice(["", *"ABCDZ"]) + draw.choice(["", *"1239"]) for _ in range(2))
            damaged = mutated(options[name].encode(), draw).decode(errors="replace")
            options[name] = draw.choice([":".join(corners), damaged, f"{options[name]},B1:M1", None])
    extras = {
        "date_format": draw.choice(["%Y-%m", "%Y %b", "".join(draw.choices(PATTERNS, k=draw.randint(1, 4)))]),
        "frequency": draw.choice("MQAWDH"),
        "skip_undated": True,
        "vintages": True,
        "start": "2020",
    }
    options |= {name: value for name, value in extras.items() if draw.random() < 0.1}
    return mutated(content, draw) if draw.random() < 0.6 else content, options


TARGETS = {"pc-axis": pc_axis, "json-stat": json_stat, "pointing": pointing}


def outcome(target, seed):
    """Whether the input with this number was read or refused. Anything else is raised."""
    content, options = TARGETS[target](random.Random(seed))
    try:
        reading = read_file(content, "fuzzed", ReadOptions.build(options))
    except TrendlabError as error:
        assert error.text.endswith("."), error.text
        return "refused"
    for found in Reading.from_bytes(reading.to_bytes()).series:
        with suppress(TrendlabError):
            found.dataset()
    return "read"


def too_slow(*_):
    raise TimeoutError


def main():
    import resource

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    for name, default in (("--cpu", 600), ("--wall", 3600), ("--seed", 0)):
        parser.add_argument(name, type=int, default=default)
    given, counts, began = parser.parse_args(), Counter(), time.monotonic()
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    signal.signal(signal.SIGVTALRM, too_slow)
    warnings.simplefilter("error", RuntimeWarning)
    while time.process_time() < given.cpu and time.monotonic() - began < given.wall:
        seed = given.seed + counts.total()
        signal.setitimer(signal.ITIMER_VIRTUAL, 10)
        try:
            counts[outcome(given.target, seed)] += 1
        except Exception:
            counts["failed"] += 1
            print(f"Input {seed}:", traceback.format_exc(limit=-2), flush=True)
    took = f"{time.process_time():.0f} s of CPU, {time.monotonic() - began:.0f} s in all"
    print(f"{given.target}: {dict(counts)} in {took}")
    return bool(counts["failed"])


if __name__ == "__main__":
    sys.exit(main())
