"""A method's gain as a small picture without axes, by which to tell filters apart before choosing one."""

from __future__ import annotations

import numpy as np

from filters.method import Method
from filters.series import Floats, Series

WIDTH, HEIGHT = 96, 52
#: The cycle lengths drawn, in periods, from left to right on a log scale.
LENGTHS = np.geomspace(240, 2, WIDTH + 1)
_HIGHEST = 1.5
# A picture cannot read the style sheet, so these hold on light and dark alike.
_FINAL = 'stroke="#3a86d4" stroke-width="2"'
_END = 'stroke="#e07b2a" stroke-width="1.3" stroke-dasharray="3 2"'
_RULE = 'stroke="#8b95a3" stroke-width="0.6"'


def gain_thumbnail(method: Method, series: Series) -> str | None:
    """SVG of the gain of the final filter and, dashed, of the newest estimate's. None if it is not linear."""
    final, end = method.final_response(series), method.weights(0, series)
    if final is None:
        return None
    omega = 2 * np.pi / LENGTHS
    response = 1 - final(omega) if method.subtracts else final(omega)
    lines = [_line(np.full(2, level), _RULE) for level in (0.0, 1.0)]
    lines += [_line(end.gain(omega), _END)] if end else []
    lines.append(_line(np.abs(response), _FINAL))
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"'
    return f'<svg {frame} fill="none" stroke-linejoin="round">{"".join(lines)}</svg>'


def _line(gain: Floats, stroke: str) -> str:
    """A gain above the highest drawn leaves the picture."""
    across, down = np.linspace(0, WIDTH, len(gain)), (HEIGHT - 2) * (1 - gain / _HIGHEST)
    points = " ".join(f"{x:g},{y:.1f}" for x, y in zip(across, down, strict=True))
    return f'<polyline points="{points}" {stroke}/>'
