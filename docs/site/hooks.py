"""MkDocs' hooks: the README as the first page, and the reference that is written from the code itself.

Signatures and docstrings are completed on import, so they are read from the live objects.
"""

from __future__ import annotations

import html
import inspect
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import typer
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from pymdownx.slugs import slugify

import trendlab
from app.cli import _program
from filters.method import FAMILIES, FORECAST_PARAMETERS, Method
from filters.methods import registry
from filters.parameters import Parameter, spell
from filters.series import Series
from trendlab.data.examples import EXAMPLES, load_example

DOCS = Path(__file__).resolve().parents[1]
#: A flag or keyword that this many commands or functions have is explained once for them all.
SHARED_BY = 4
#: The series on which defaults that follow the frequency are shown.
SAMPLES = {"monthly": "us-housing-starts", "quarterly": "us-gdp", "annual": "global-temperature"}

Entry = tuple[str, str]


def on_config(config: MkDocsConfig) -> None:
    # Headings get the anchors that GitHub gives them, so that one link serves both.
    config.mdx_configs["toc"]["slugify"] = slugify(case="lower")
    config.nav = _expanded(config.nav, set(listed(config.nav)))


def on_files(files: Files, config: MkDocsConfig) -> None:
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Replaces `<!-- generated: NAME -->`, and the paragraph above it, which is for readers of a clone."""
    writers = {"api": _api, "commands": _commands, "examples": _examples, "parameters": _methods}
    marker = r"(?:^.+\n)*<!-- generated: (\w+) -->"
    return re.sub(marker, lambda found: "\n\n".join(writers[found[1]]()), markdown, flags=re.M)


def listed(nav: Any) -> Iterator[str]:
    """The pages of a navigation, in order."""
    if isinstance(nav, str):
        yield nav
    else:
        for item in nav.values() if isinstance(nav, dict) else nav:
            yield from listed(item)


def _expanded(nav: Any, named: set[str]) -> Any:
    if isinstance(nav, str):
        return nav
    if isinstance(nav, dict):
        return {title: _expanded(item, named) for title, item in nav.items()}
    items = []
    for item in nav:
        if isinstance(item, str) and "*" in item:
            items += sorted({page.relative_to(DOCS).as_posix() for page in DOCS.glob(item)} - named)
        else:
            items.append(_expanded(item, named))
    return items


def _plain(text: str) -> str:
    """Text from the screen or a command's help, safe from being read as Markdown or HTML."""
    return re.sub(r"([*|_\[])", r"\\\1", html.escape(" ".join(text.split()), quote=False))


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headers, ["---"] * len(headers), *rows])


def _definitions(entries: Iterable[Entry]) -> Iterator[str]:
    for term, meaning in entries:
        yield f"{term}\n:   {textwrap.indent(meaning, '    ').lstrip()}" if meaning else term


def _shared(lists: Iterable[Iterable[Entry]]) -> list[Entry]:
    counts = Counter(entry for entries in lists for entry in entries)
    return [entry for entry, count in counts.items() if count >= SHARED_BY]


def _examples() -> Iterator[str]:
    def row(name: str) -> list[str]:
        about, dates = EXAMPLES[name], load_example(name).series.dates
        span = f"{str(dates[0])[:4]} to {str(dates[-1])[:4]}"
        adjusted = "yes" if about.adjusted else "no"
        return [f"`{name}`", about.title, about.frequency, span, adjusted, about.publisher]

    yield _table(["Name", "Series", "Frequency", "Span", "Adjusted", "Publisher"], map(row, EXAMPLES))


def _methods() -> Iterator[str]:
    samples = {word: load_example(name).series for word, name in SAMPLES.items()}

    def table(method: type[Method], parameters: Iterable[Parameter]) -> str:
        rows = (
            [
                f"`{each.name}`",
                _default(method, each, samples),
                _plain(each.accepts + (f" ({each.unit})" if each.unit else "")),
                f"**{_plain(each.title)}:** {_plain(each.help)}",
            ]
            for each in parameters
        )
        return _table(["Parameter", "Default", "Accepts", "Meaning"], rows)

    yield "## Every method"
    yield table(Method, Method.parameters())
    for family, heading in FAMILIES.items():
        members = [method for method in registry().values() if method.family == family]
        if members:
            yield f"## {heading}"
        for method in members:
            yield f"### `{method.name}`"
            yield f"**{_plain(method.title)}** ({' or '.join(method.answers)}). {_plain(method.summary)}"
            yield _plain(method.used_by)
            common = Method.parameters()
            own = [
                p for p in method.parameters() if p.attribute not in FORECAST_PARAMETERS or p not in common
            ]
            if own:
                yield table(method, own)


def _default(method: type[Method], parameter: Parameter, samples: dict[str, Series]) -> str:
    if parameter.default is not None:
        return f"`{spell(parameter.default)}`" if parameter.default != "" else "none"
    found = {}
    for word, series in samples.items():
        try:
            value = getattr(method.build({}).with_defaults(series), parameter.attribute)
        except trendlab.TrendlabError:
            continue
        if value is not None:
            found[word] = f"`{value:g}`" if isinstance(value, float) else f"`{spell(value)}`"
    if len(set(found.values())) == 1 and len(found) == len(samples):
        return found["monthly"]
    return ", ".join(f"{value} {word}" for word, value in found.items()) or "not set"


def _commands() -> Iterator[str]:
    group: Any = typer.main.get_command(_program([]))
    contexts = {
        name: typer.Context(each, info_name=f"trendlab {name}") for name, each in group.commands.items()
    }
    flags = {
        name: [
            (f"`{record[0]}`", _plain(record[1]))
            for each in sorted(context.command.params, key=lambda each: each.param_type_name != "argument")
            if (record := each.get_help_record(context))
        ]
        for name, context in contexts.items()
    }
    shared = [entry for entry in _shared(flags.values()) if entry[0].startswith("`-")]
    for name, context in contexts.items():
        yield f"## `{name}`"
        yield f"```text\n{context.command.get_usage(context).removeprefix('Usage: ')}\n```"
        yield from map(_plain, (context.command.help or "").split("\n\n"))
        yield from _definitions(entry for entry in flags[name] if entry not in shared)
        if names := [re.findall(r"--[\w-]+", entry[0])[0] for entry in flags[name] if entry in shared]:
            yield f"It takes these [shared flags](#shared-flags): {', '.join(f'`{n}`' for n in names)}."
    yield "## Shared flags"
    yield from _definitions(shared)


def _api() -> Iterator[str]:
    public = {name: getattr(trendlab, name) for name in trendlab.__all__}
    functions = {name: each for name, each in public.items() if not inspect.isclass(each)}
    study = public.pop("Study")
    parameters = (
        _entries(_sections(each).get("Parameters", "")) for each in [study.__init__, *functions.values()]
    )
    shared = [entry for entry in _shared(parameters) if entry[0].endswith("optional")]
    yield "## Functions"
    for name, function in functions.items():
        yield f"### `{name}`"
        yield from _described(f"trendlab.{name}", function, shared)
    yield "## Study"
    yield from _described("", study, shared)
    yield from _described("trendlab.Study", study.__init__, shared)
    for name, member in vars(study).items():
        if not name.startswith("_"):
            yield f"### `Study.{name}`"
            attribute = isinstance(member, property | cached_property)
            owner = "Study" if isinstance(member, classmethod) else "study"
            yield from _described("" if attribute else f"{owner}.{name}", getattr(study, name), shared)
    yield "## Notes and errors"
    for name in sorted(public.keys() - functions.keys()):
        yield f"### `{name}`"
        yield from _described("", public[name], shared)
    yield "## Shared parameters"
    yield from _definitions(shared)


def _described(call: str, member: Any, shared: list[Entry]) -> Iterator[str]:
    """A NumPy docstring as Markdown, under the signature if there is a `call`."""
    if call:
        yield f"```python\n{_signature(call, member, shared)}\n```"
    for title, body in _sections(member).items():
        if title:
            yield f"**{title}**"
        if title == "Examples":
            yield f"```pycon\n{body}\n```"
        elif title in ("", "Notes"):
            yield _prose(body)
        else:
            entries = _entries(body)
            yield from _definitions(entry for entry in entries if entry not in shared)
            if names := [entry[0].split()[0] for entry in entries if entry in shared]:
                yield f"It takes these [shared parameters](#shared-parameters): {', '.join(names)}."


def _signature(call: str, member: Any, shared: list[Entry]) -> str:
    """Without the shared keywords, for which `**options` stands."""
    entries = _entries(_sections(member).get("Parameters", ""))
    hidden = {entry[0].split()[0].strip("`") for entry in entries if entry in shared}
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(member).parameters.values()
        if each.name != "self" and not (each.kind == each.KEYWORD_ONLY and each.name in hidden)
    ]
    return textwrap.fill(f"{call}{inspect.Signature(parameters)}", 76, subsequent_indent="    ")


def _sections(member: Any) -> dict[str, str]:
    summary, *rest = re.split(r"^([A-Z][\w ]+)\n-{3,}\n", inspect.getdoc(member) or "", flags=re.M)
    return {"": summary.strip()} | {
        t: body.strip("\n") for t, body in zip(rest[::2], rest[1::2], strict=True)
    }


def _entries(body: str) -> list[Entry]:
    entries = []
    for head, text in re.findall(r"^(\S.*)((?:\n(?: .*)?$)*)", body, flags=re.M):
        name, _, kind = head.partition(" : ")
        term = f"`{name}` : {_plain(kind)}" if kind else f"`{name}`"
        entries.append((term, _prose(textwrap.dedent(text).strip())))
    return entries


def _prose(text: str) -> str:
    """Markdown wants a blank line before a list, which docstrings often leave out."""
    return re.sub(r"^(?!- | )(.+)\n(?=- )", r"\1\n\n", text, flags=re.M)
