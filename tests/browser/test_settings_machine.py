"""Random sessions in the real page, against a model of what the user has set.

The page's scripts and the server's replies are the product's own. Only the painting is left out, for speed.
"""

import base64
import copy
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.releases import release, shop
from trendlab.panel.whole_file import WholeFile
from trendlab.study.workspace import Workspace

OPENING = "v=1&series=us-unemployment&trend1=henderson&vintages=24"
EXAMPLES, MEMBERS, SOLO = ("us-unemployment", "us-gdp"), ("Food", "Fuel", "Shoes"), "Hats"
OF_SERIES = ("shocks", "start", "score-from", "source", "growth", "title", "log")
# These suit either the level or a growth rate.
BY_GROWTH = ("title", "log")
SHARED = ("shocks", "start", "score-from")
UNPAINTED = """() => {
    trendlab.painted = async () => {};
    trendlab.setProps = (id, props) => id === "download" && (window.saved = props.data.content);
    trendlab.chooseFile = (done) => done(window.chosen);
}"""
IDLE = "() => document.body.dataset.busy !== 'true' && !document.body.dataset.reading"


@dataclass
class Model:
    series: str = EXAMPLES[0]
    many: bool = False
    own: dict = field(default_factory=lambda: defaultdict(dict))
    shared: dict = field(default_factory=dict)
    study: dict = field(default_factory=lambda: {"vintages": "24"})
    #: What the picker calls each series that has been on screen.
    keys: dict = field(default_factory=dict)
    months: dict = field(default_factory=lambda: {"file": 100, SOLO: 100})

    def slot(self, name, key):
        return (key, self.own[name].get("growth")) if key in BY_GROWTH else key

    def expected(self, name):
        values = {key: self.own[name].get(self.slot(name, key)) for key in OF_SERIES}
        if name in MEMBERS:
            values |= {key: value for key, value in self.shared.items() if key not in self.own[name]}
        return {key: value for key, value in values.items() if value}


def of_series(table):
    return {key: table[key] for key in OF_SERIES if table.get(key)}


class Session(RuleBasedStateMachine):
    def __init__(self, dashboard):
        super().__init__()
        self.page, self.model, self.numbers, self.held = dashboard.page, Model(), count(1), False
        self.act("many-forget")
        self.act("open", OPENING)
        self.first, self.past = self.entry(), {}
        self.remember()

    def run(self, script, argument=None):
        self.page.evaluate(script, argument)
        self.page.wait_for_function(IDLE, polling=10)

    def entry(self):
        return self.page.evaluate("navigation.currentEntry.key")

    @property
    def table(self):
        return self.page.evaluate("trendlab.settings")

    def set(self, **changes):
        self.run("(changes) => trendlab.update(changes)", changes)

    def act(self, action, argument=None):
        self.run("([action, argument]) => void trendlab.actions[action](argument)", [action, argument])

    def give(self, action, content, name):
        text = content if isinstance(content, str) else content.rename_axis("date").to_csv()
        self.page.evaluate("([text, name]) => (window.chosen = new File([text], name))", [text, name])
        with self.page.expect_response(lambda response: response.url.endswith(("/file", "/many", "/draw"))):
            self.act(action)
        self.page.wait_for_function(IDLE, polling=10)

    def show_many_series(self):
        if not self.model.many:
            self.go_to_or_from_many_series()
            self.remember()

    def fresh(self, key):
        """A value that nobody has had, so that wherever it turns up its origin is known."""
        number = next(self.numbers)
        date = f"{2000 + number // 12 % 4}-{number % 12 + 1:02}"
        texts = {"shocks": f"outlier:{2004 + number // 12 % 4}{date[4:]}", "start": date, "score-from": date}
        return texts.get(key, "true" if key == "log" else f"Text {number}")

    def load(self, data, name, choice=None):
        """Through the upload dialog, as a new series and not as an update."""
        content = base64.b64encode(data.rename_axis("date").to_csv().encode()).decode()
        self.run("(file) => trendlab.readFile(file)", {"name": name, "content": content})
        if choice:
            self.act("file-option", f"series=M {choice}")
        self.act("use-file")

    @initialize(name=st.sampled_from([*MEMBERS, SOLO, None]))
    def begin(self, name):
        if name:
            self.load_one_series() if name == SOLO else self.load_a_file_on_trend(name)
            self.remember()
        self.set_for_the_series({"shocks", "title"})

    @precondition(lambda self: not self.held and not self.model.many)
    @rule(name=st.sampled_from(MEMBERS))
    def load_a_file_on_trend(self, name):
        self.load(shop(100), "shop.csv", name)
        self.model.series, self.held = name, True

    @precondition(lambda self: self.model.months["file"] == 100)
    @rule()
    def choose_the_file_in_many_series(self):
        self.show_many_series()
        self.give("many-choose", shop(100), "shop.csv")
        self.held = True

    @precondition(lambda self: SOLO not in self.model.keys and not self.model.many)
    @rule()
    def load_one_series(self):
        self.load(release(100, 9, SOLO), "hats.csv")
        self.model.series = SOLO

    @rule(number=st.integers(0, 5))
    def pick(self, number):
        choices = {**self.model.keys, **{name: name for name in EXAMPLES}}
        name = sorted(choices)[number % len(choices)]
        self.set(series=choices[name])
        if name == "us-gdp" and not self.model.own[name]:
            self.model.own[name]["log", None] = "true"
        self.model.series = name

    @rule()
    def go_to_or_from_many_series(self):
        self.model.many = not self.model.many
        self.act("view", "many" if self.model.many else "trend")

    @precondition(lambda self: self.held)
    @rule(number=st.integers(0, 2), action=st.sampled_from(["many-enter", "many-open"]))
    def open_from_many_series(self, number, action):
        self.show_many_series()
        self.act(action, number)
        self.act("view", "trend")
        self.model.series, self.model.many = MEMBERS[number], False

    @precondition(lambda self: not self.model.many)
    @rule(keys=st.sets(st.sampled_from([key for key in OF_SERIES if key != "growth"]), min_size=1))
    def set_for_the_series(self, keys):
        values, name = {key: self.fresh(key) for key in sorted(keys)}, self.model.series
        self.set(**values)
        self.model.own[name] |= {self.model.slot(name, key): value for key, value in values.items()}

    @precondition(lambda self: not self.model.many)
    @rule()
    def change_between_level_and_growth(self):
        own = self.model.own[self.model.series]
        own["growth"] = None if own.get("growth") else "year"
        self.set(growth=own["growth"])

    @precondition(lambda self: not self.model.many)
    @rule(key=st.sampled_from(SHARED))
    def clear(self, key):
        own = self.model.own[self.model.series]
        self.set(**{key: None})
        own.pop(key, None)
        if self.model.series in MEMBERS and key in self.model.shared:
            own[key] = ""

    @precondition(lambda self: self.held)
    @rule(key=st.sampled_from(SHARED))
    def set_for_all(self, key):
        self.show_many_series()
        self.model.shared[key] = self.fresh(key)
        self.set(**{key: self.model.shared[key]})

    @rule()
    def set_for_the_study_and_the_view(self):
        self.model.study["vintages"] = str(24 + next(self.numbers))
        self.set(**self.model.study, asof="2007-01", briefed="1")

    @precondition(lambda self: self.held)
    @rule()
    def update_the_file(self):
        if "member" not in self.table:
            self.show_many_series()
        self.model.months["file"] += 1
        self.give("many-update", shop(self.model.months["file"]), "shop.csv")
        self.model.many = self.table["view"] == "many"
        assert "asof" not in self.table

    @precondition(lambda self: self.model.series == SOLO and not self.model.many)
    @precondition(lambda self: "many-release" not in self.table)
    @rule()
    def update_the_series(self):
        self.model.months[SOLO] += 1
        self.give("choose-file", release(self.model.months[SOLO], 9, SOLO), "hats.csv")
        assert len(self.page.evaluate("trendlab.workspace().data.values")) == self.model.months[SOLO]
        assert "asof" not in self.table

    @precondition(lambda self: self.held or not self.model.many)
    @rule()
    def save_and_reopen(self):
        self.page.evaluate("window.saved = null")
        self.act("export", "workspace")
        content = base64.b64decode(self.page.wait_for_function("() => window.saved").json_value())
        workspace = Workspace.from_file(content)
        if workspace.file:
            whole = WholeFile.restored(workspace)
            for found in whole.series:
                assert of_series(whole.settings_of(found)) == self.model.expected(found.name)
                assert not {"asof", "briefed"} & whole.settings_of(found).keys()
                assert found.count == self.model.months["file"]
        self.give("open-workspace", content.decode(), "saved.json")

    @precondition(lambda self: self.entry() != self.first)
    @rule()
    def go_back(self):
        self.run("() => navigation.back().finished.then(() => new Promise((done) => setTimeout(done, 20)))")
        if self.entry() in self.past:
            self.model = copy.deepcopy(self.past[self.entry()])
        else:
            self.go_back()

    def remember(self):
        self.model.keys[self.model.series] = self.table["series"]
        self.past[self.entry()] = copy.deepcopy(self.model)

    @invariant()
    def the_screen_has_what_was_set_for_it(self):
        table, model = self.table, self.model
        data = self.page.evaluate("trendlab.workspace().data?.name")
        assert (data or table["series"], table.get("view") == "many") == (model.series, model.many)
        assert of_series(table) == (model.shared if model.many else model.expected(model.series))
        assert model.study.items() <= table.items()
        self.remember()

    def teardown(self):
        """Every series is visited once more, so that a loss cannot hide off screen."""
        self.act("view", "trend")
        for name, key in self.model.keys.items():
            self.set(series=key)
            assert of_series(self.table) == self.model.expected(name), name


@pytest.mark.slow
def test_nothing_is_lost_and_nothing_reaches_another_series(dashboard):
    dashboard.open(OPENING).page.evaluate(UNPAINTED)
    machine = seed(19)(lambda: Session(dashboard))
    limits = settings(
        max_examples=16,
        stateful_step_count=20,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=limits)
