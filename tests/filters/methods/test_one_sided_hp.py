import numpy as np
import pandas as pd

from filters import pipeline
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference


def dated(table, column):
    return Series.from_pandas(pd.Series(table[column].to_numpy(), pd.to_datetime(table["date"])))


def test_the_credit_gap_matches_the_bis():
    for _, table in reference("bis_credit_gap").groupby("country"):
        for output, column in (("cycle", "gap"), ("trend", "trend")):
            found = pipeline.estimate(
                dated(table, "ratio"), parse(f"one-sided-hp:preset=bis,output={output}")
            )
            np.testing.assert_allclose(found, table[column], rtol=0, atol=1e-4)


def test_one_sided_hp_is_the_first_estimate_of_hp():
    series = wavy(90, frequency="Q")
    first = pipeline.replay(series, parse("hp:output=cycle")).first
    np.testing.assert_allclose(pipeline.estimate(series, parse("one-sided-hp"))[3:], first[3:], atol=1e-9)
