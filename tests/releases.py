"""Made-up releases of one series, and the command line's tables."""

import io

import numpy as np
import pandas as pd
import pytest

from app.cli import main
from tests.samples import wavy


def release(size, seed=0, name="Sales", edition=0):
    """The first `size` months. The last three are provisional, and differ from one release to the next."""
    series = wavy(200, seed).to_pandas().iloc[:size].rename(name)
    series.iloc[-3:] += np.random.default_rng([size, edition]).normal(0, 0.3, 3)
    return series.round(3)


def shop(size, names=("Food", "Fuel", "Shoes")):
    return pd.concat([release(size, seed, name) for seed, name in enumerate(names)], axis=1)


def command(capsys, *arguments, status=0):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    out, error = capsys.readouterr()
    assert stop.value.code == status, error
    return (pd.read_csv(io.StringIO(out)) if out else None), error
