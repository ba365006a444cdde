"""What the Many series view works on: the browser's file, and the results for all its series."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace

import orjson

from app.runtime.analysis import ServerAnalysis
from app.runtime.chunks import scored_in_chunks
from app.runtime.files import SentFile
from filters.core.progress import tracked
from trendlab.batch.local import is_large
from trendlab.batch.scores import Scores
from trendlab.data.examples import EXAMPLES
from trendlab.panel.whole_file import WholeFile
from trendlab.reading import Reading, ReadOptions
from trendlab.reading.sources import read_source
from trendlab.settings import per_series as own
from trendlab.study.cache import Pace, Pending, content_key
from trendlab.views.latest import Glance
from trendlab.views.scored_file import ScoredFile

#: Before the name of each of `ReadOptions`, as a setting.
READING_PREFIX = "many-read-"
EXAMPLE_NAMES = [name for name, each in EXAMPLES.items() if each.frequency == "M" and each.adjusted]
# Finished chunks are cached, so a run that was cancelled takes up where it stopped.
_GLANCES_A_CHUNK = 200


def file_of(study: ServerAnalysis) -> SentFile | None:
    """The browser's file, with the corrections that the settings hold."""
    options = {name: study.settings.get(READING_PREFIX + name, "") for name in ReadOptions.model_fields}
    given = {name: text for name, text in options.items() if text not in ("", "guess")}
    return study.held.file.model_copy(update={"options": given}) if study.held else None


def reading_of(study: ServerAnalysis) -> Reading:
    """The file's series, or else the adjusted monthly examples. Raises `FileNeededError`."""
    if file := file_of(study):
        return file.reading(study.jobs.store)
    key = content_key("example panel")
    return Reading.from_bytes(bytes(study.jobs.now(key, lambda: _examples().to_bytes())))


def _examples() -> Reading:
    found = (read_source(f"example:{name}").series[0] for name in EXAMPLE_NAMES)
    return Reading(tuple(replace(each, name=each.label) for each in found), ReadOptions())


def whole_of(study: ServerAnalysis, reading: Reading | None = None) -> WholeFile:
    """Every series of the browser's file, with its own settings and releases. Raises `FileNeededError`."""
    whole, file = WholeFile((reading or reading_of(study)).series, own.left(study.settings)), file_of(study)
    if file is None:
        return whole
    kept = file.kept(study.jobs.store)
    return replace(whole, records=kept.records, origin=kept.origin)


def glances_of(study: ServerAnalysis, whole: WholeFile) -> list[Glance] | Pending:
    file, store = file_of(study), study.jobs.store
    bearing = {key: value for key, value in whole.settings.items() if own.bears_on_results(key)}
    key = content_key("glances", file and file.model_dump_json(), sorted(bearing.items()), whole.fill)

    def chunk(first: int) -> bytes:
        if (stored := store.get(content_key(key, first))) is None:
            series = tracked(whole.series[first : first + _GLANCES_A_CHUNK])
            stored = orjson.dumps([astuple(Glance.of(whole, found)) for found in series])[1:-1]
            store.set(content_key(key, first), stored)
        return stored

    def compute() -> bytes:
        return b"[%b]" % b",".join(map(chunk, tracked(range(0, len(whole.series), _GLANCES_A_CHUNK))))

    stored = study.cached(key, compute, "slow" if len(whole.series) > _GLANCES_A_CHUNK else "quick")
    return stored if isinstance(stored, Pending) else [Glance(*each) for each in orjson.loads(stored)]


@dataclass(frozen=True, eq=False)
class Survey(ScoredFile):
    study: ServerAnalysis

    def scores(self) -> Scores | Pending:
        file, plan, panel, store = file_of(self.study), self.plan, self.panel, self.study.jobs.store
        key = content_key("pool", file and file.model_dump_json(), panel[0].frequency, plan.model_dump_json())
        pace: Pace = "slow" if is_large(panel, plan) else "quick"
        stored = self.study.cached(key, lambda: scored_in_chunks(panel, plan, store, key).to_bytes(), pace)
        return stored if isinstance(stored, Pending) else Scores.from_bytes(bytes(stored))
