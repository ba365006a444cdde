"""The public functions explain themselves: every keyword is typed and documented, and every column named."""

import inspect
import re

import pytest

import trendlab
from trendlab.api.options import StudyOptions
from trendlab.sources.opening import READING
from trendlab.study.keywords import KEYWORDS

FUNCTIONS = [each for name in trendlab.__all__ if inspect.isfunction(each := getattr(trendlab, name))]
METHODS = [
    each
    for name, each in vars(trendlab.Study).items()
    if inspect.isfunction(each) and not name.startswith("_")
]
STARTS = "example:us-housing-starts"


def test_the_typed_keywords_are_those_that_a_study_takes():
    assert set(StudyOptions.__annotations__) == {*KEYWORDS, *READING, "match", "errors", "combine", "weights"}


@pytest.mark.parametrize(
    "function", [*FUNCTIONS, *METHODS, trendlab.Study.__init__], ids=lambda f: f.__qualname__
)
def test_every_parameter_is_documented(function):
    text, parameters = inspect.getdoc(function), inspect.signature(function).parameters
    entries = re.findall(r"^\**([\w, ]+?)(?: : |$)", text, re.MULTILINE)
    assert set(parameters) - {"self", "options"} <= {name for each in entries for name in each.split(", ")}
    assert not re.search(r"^\{\w+\}$", text, re.MULTILINE)
    assert "options" not in parameters or "Unpack" in parameters["options"].annotation
    assert function not in FUNCTIONS or (">>> " in text and "\nReturns\n" in text)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *(
            (name, (STARTS, "hp"))
            for name in ("turning_points", "turn_history", "trumpet", "odds", "revisions")
        ),
        *((name, (STARTS, ["hp"])) for name in ("compare", "cutoffs", "reliability")),
        ("phases", (STARTS, "hp")),
        ("frequency_response", ("hp", STARTS)),
        ("advise", (STARTS,)),
    ],
)
def test_every_column_is_documented(name, arguments):
    function = getattr(trendlab, name)
    named = set(re.findall(r"`(\w+)`", function.__doc__.partition("Returns\n")[2]))
    assert {column.removeprefix("choosing_") for column in function(*arguments)} <= named


def test_a_keyword_without_effect_is_a_warning():
    with pytest.warns(trendlab.TrendlabWarning, match=r"annex= has no effect on estimate\(\)") as told:
        result = trendlab.estimate(STARTS, "hp", annex=True)
    assert told[0].filename == __file__
    assert result.attrs["notes"][-1]["code"] == "idle-keyword"
