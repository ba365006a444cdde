"""Adjustment: what was taken out of the raw figures?"""

from __future__ import annotations

import numpy as np

from trendlab.figures.adjustment import adjustment_chart
from trendlab.figures.style import Chart
from trendlab.study.analysis import Analysis
from trendlab.study.decomposition import Decomposition, is_adjusted
from trendlab.text.words import fixed
from trendlab.views.common import Plot, window, years_setting


def adjustment(study: Analysis) -> Chart:
    found = Decomposition.of(study)
    parts, raw = found.parts, found.raw
    shown = max(window(study) * raw.per_year // study.series.per_year, 2)
    effects = {
        name: 100 * (values[: len(raw)] - 1) if parts.multiplicative else values[: len(raw)]
        for name, values in (("Seasonal", parts.seasonal), ("Calendar", parts.calendar))
    }
    effects = {name: values for name, values in effects.items() if np.abs(values).max() > 1e-9}
    sizes = [
        f"the {'seasons' if name == 'Seasonal' else 'calendar'} {'moved the figures ' * (not place)}by up to "
        + _size(float(np.abs(values[-shown:]).max()), parts.multiplicative)
        for place, (name, values) in enumerate(effects.items())
    ]
    title = "T" + ", and ".join(sizes)[1:] if sizes else "Nothing was removed for the seasons or the calendar"
    slot = next((slot for slot, method in found.study.methods.items() if method is found.method), 0)
    name = found.study.labels[slot] if slot else found.method.with_defaults(raw).label
    return adjustment_chart(
        title,
        raw.with_values(parts.values),
        parts.adjusted if is_adjusted(study) else None,
        (f"Trend: {name}", slot or 1, found.trend),
        effects,
        (found.study.units, ", %" * parts.multiplicative),
        shown,
    )


def _size(size: float, per_cent: bool) -> str:
    return f"{fixed(size, 1)}%" if per_cent else f"{float(f'{size:.3g}'):,.10g}"


RANK = 12
PLOTS = {"adjustment": Plot(adjustment, lambda study: [years_setting(study)], is_adjusted)}
