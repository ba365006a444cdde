"""Describes the public surface of whichever Trendlab is imported, and some of its results.

To record a release, run this file with that release's checkout as PYTHONPATH:
`python tests/released.py tests/fixtures/release-1.1`.
"""

import contextlib
import inspect
import io
import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import typer

import app
import filters
import trendlab
from app.cli import _program, main
from app.web.application import create_app
from app.web.channels import _HANDLERS
from filters.methods import registry
from trendlab import Study
from trendlab.views import plots_of

GDP, STARTS = "example:us-gdp", "example:us-housing-starts"
#: Later releases corrected these, by following each turn through the vintages, or reworded them.
CORRECTED = ("false", "delay", "turns_", "stable", "missed", "chance", "real_time_lead", "rank", "overall")

CALLS = [
    "trendlab.read(GDP, start='2019', end='2020')",
    "trendlab.adjusted(shop(72)['Food'])",
    "trendlab.estimate(GDP, 'hp', log=True, growth='', end='2019')",
    "trendlab.estimate(shop(72), 'henderson', shocks=['outlier:2003-04'], to='Q', how='sum')",
    "trendlab.replay(shop(72)['Food'], 'henderson', last=3)",
    "trendlab.trumpet(STARTS, 'henderson', level=0.8)",
    "trendlab.revisions(GDP, 'henderson', growth='year', last=60)",
    "trendlab.turning_points(STARTS, 'henderson', rule='run:k=4', last=2)",
    "trendlab.odds(STARTS, 'henderson', last=2)",
    "trendlab.filter_weights('henderson', STARTS, q=1)",
    "trendlab.frequency_response('henderson', STARTS, q=0, lengths=[12, 24])",
    "trendlab.cutoffs(STARTS, ['henderson', 'hp'])",
    "trendlab.compare(STARTS, ['henderson', 'moving-average'], baseline=1, start='2005')",
    "trendlab.reliability(GDP, ['hp', 'cf'], log=True, last=80)",
    "trendlab.phases(GDP, 'hp', log=True, last=80)",
    "lead().correlation",
    "lead().turns",
    "lead().cycles",
    "filters.estimate(shop(72)['Fuel'], 'hp', log=True)",
    "filters.replay(shop(72)['Fuel'], 'henderson', last=2)",
    "filters.compare(shop(120)['Fuel'], ['henderson', 'hp'])",
    "Study(shop(72), 'henderson').latest.sort_index()",
    "Study(shop(72)['Food'], ['henderson', 'hp']).first_estimates",
    "Study(shop(71)['Food']).updated(shop(72)['Food']).changes",
]
COMMANDS = [
    f"run {GDP} -f hp --first --growth year",
    f"odds {STARTS} -f henderson --last 2",
    f"cutoffs {STARTS} -f henderson -f hp",
    f"reliability {GDP} -f hp --log --last 80",
    f"phases {GDP} -f hp --log",
    f"compare {STARTS} -f henderson -f moving-average --score-from 2005",
]
WORKSPACES = {
    "releases": lambda: Study(shop(58)["Food"], ["henderson", "hp"], log=True, title="Ours").updated(
        shop(60)["Food"]
    ),
    "whole-file": lambda: Study(
        shop(59),
        "henderson",
        start="2000-06",
        title="Shop",
        own={"Fuel": {"filters": "hp", "shocks": "shift:2002-04", "title": "Petrol"}},
    ).updated(shop(60)),
    "second-series": lambda: Study(
        shop(60)["Food"], "hp", question="cycle", against=shop(60)["Fuel"], reference="2001-03..2001-11"
    ),
}
LINKS = [
    "v=1&series=us-gdp&trend1=henderson:length=5&trend2=hp&log=true&end=2019&view=revisions&level=0.8",
    "v=1&series=us-housing-starts&trend1=hp&trend2=rkhs&trend2-hidden=true&growth=year&view=brief&asof=2009-08",
    "v=1&series=us-gdp&question=cycle&cycle1=cf&log=true&normalise=true&view=turns&reference=nber&vintages=60",
]


def shop(size):
    """Two made-up monthly series, whose last two figures are provisional."""
    months = np.arange(size)
    columns = {
        name: 100 + months / 9 + 4 * np.sin(months / pace) + np.sin(months**2) + (months > size - 3) / 4
        for name, pace in (("Food", 5), ("Fuel", 7))
    }
    return pd.DataFrame(columns, pd.date_range("2000-01", periods=size, freq="MS")).round(2)


def lead():
    return trendlab.lead(STARTS, GDP, "hp", log=True, start="1990", last=40)


def summary(table):
    """A table's length, its columns in order, and the last figures of those that were not corrected."""
    table = pd.DataFrame(table)
    names = [str(name) for name in table.columns]
    ending = {
        name: [None if value != value else float(value) for value in column.iloc[-3:]]
        for name, (_, column) in zip(names, table.items(), strict=True)
        if column.dtype.kind in "fi" and not any(word in name for word in CORRECTED)
    }
    return {"rows": len(table), "columns": " | ".join(names), "ending": ending}


def called(call):
    with warnings.catch_warnings(action="ignore", category=trendlab.TrendlabWarning):
        return summary(eval(call))


def printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(command.split())
    return summary(pd.read_csv(io.StringIO(output.getvalue())))


def of_link(link, folder):
    """The study that a link opens: its query is a workspace's settings."""
    settings = dict(each.split("=", 1) for each in link.split("&"))
    (path := folder / "link.json").write_text(
        json.dumps({"format": "trendlab-workspace", "settings": settings})
    )
    return Study.open(path)


def opened(study, updated=False):
    tables = {"estimates": study.estimates, "first": study.first_estimates}
    tables |= {"changes": study.changes} if updated else {}
    return {name: summary(table) for name, table in tables.items()}


def public():
    """Every public function and method, by name."""
    found = {"app.read": app.read}
    for package in (trendlab, filters):
        found |= {f"{package.__name__}.{name}": getattr(package, name) for name in package.__all__}
    for kind in (Study, type(lead())):
        found |= {f"{kind.__name__}.{name}": getattr(kind, name) for name in dir(kind) if name[0] != "_"}
    return found


def parameters(function):
    """Each as it would be written, without its annotation."""
    if not callable(function):
        return ""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return [f"{each.kind.name} {each}" for each in bare]


def flags():
    group = typer.main.get_command(_program(()))
    return {
        name: " ".join(sorted(flag for each in command.params for flag in (*each.opts, *each.secondary_opts)))
        for name, command in {"": group, **group.commands}.items()
    }


def plots():
    """The keywords of each plot that one of three studies has."""
    found = {}
    cycles = Study(STARTS, "hp", question="cycle", against=GDP, reference="nber")
    for study in (Study(STARTS), cycles, WORKSPACES["releases"]()):
        # Version 1.1 held its analysis in another place.
        analysis = getattr(study, "_held", None) or study._results.study
        for name, plot in plots_of(analysis).items():
            found.setdefault(name, set()).update(each.keyword for each in plot.settings(analysis))
    found |= {name: set() for name in Study(shop(60)).plots}
    return {name: " ".join(sorted(keywords)) for name, keywords in found.items()}


def words():
    """Lists of names, none of which a later release may lose."""
    rules = create_app().server.url_map.iter_rules()
    return {
        "flags": flags(),
        "plots": plots(),
        "methods": {name: " ".join(p.name for p in each.parameters()) for name, each in registry().items()},
        "others": {
            "routes": " ".join(sorted(rule.rule for rule in rules)),
            "channels": " ".join(_HANDLERS),
            "Lead": " ".join(name for name in dir(lead()) if name[0] != "_"),
        },
    }


def record(folder):
    folder.mkdir(exist_ok=True)
    for name, make in WORKSPACES.items():
        make().save(folder / f"{name}.json")
    source = sys.modules[type(Study(GDP)._opened).__module__]
    surface = {
        "words": words(),
        "signatures": {name: parameters(each) for name, each in public().items()},
        "keywords": " ".join([*source.KEYWORDS, *source.READING, source.MATCH]),
        "calls": {call: called(call) for call in CALLS},
        "commands": {command: printed(command) for command in COMMANDS},
        "workspaces": {
            name: opened(Study.open(folder / f"{name}.json"), name != "second-series") for name in WORKSPACES
        },
        "links": {link: opened(of_link(link, folder)) for link in LINKS},
    }
    (folder / "link.json").unlink()
    parts = (
        f'"{name}": ' + (json.dumps(part) if isinstance(part, str) else _by_line(part))
        for name, part in surface.items()
    )
    (folder / "surface.json").write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")


def _by_line(part):
    return (
        "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items()) + "\n}"
    )


if __name__ == "__main__":
    record(Path(sys.argv[1]))
