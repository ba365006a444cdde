"""JSON-stat: a dataset of version 2, a collection of them, or a bundle of version 1."""

from __future__ import annotations

import re
from typing import Annotated, Any

import numpy as np
import orjson
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from filters.errors import TrendlabError
from trendlab.reading.cubes import Dimension, cube_grid, cube_size
from trendlab.reading.grid import Grid
from trendlab.reading.numbers import both_values
from trendlab.reading.options import quoted


class _Part(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)


class _Category(_Part):
    index: list[str] | dict[str, int] | None = None
    label: dict[str, str] = {}
    unit: dict[str, Any] = {}


class _Dimension(_Part):
    label: str | None = None
    category: _Category


class _Dataset(_Part):
    label: str | None = None
    id: list[str] = Field(min_length=1)
    size: list[int]
    role: dict[str, list[str] | None] | None = None
    dimension: dict[str, _Dimension]
    value: list[float | str | None] | dict[Annotated[int, Field(ge=0)], float | str | None]


def is_json_stat(content: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', content[:200])) and (
        b'"dimension"' in content or bool(re.search(rb'"class"\s*:\s*"(dataset|collection)"', content))
    )


def datasets(content: bytes) -> dict[str, dict[str, Any]]:
    """The file's datasets by name, of which a lone one needs none."""
    try:
        whole = orjson.loads(content.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise _damaged(f"it is not valid JSON from line {error.lineno}") from None
    items = whole["link"].get("item") if isinstance(whole.get("link"), dict) else None
    parts = {str(at): item for at, item in enumerate(items, 1)} if isinstance(items, list) else whole
    parts = {"": whole} if "dimension" in whole else parts
    found = {name: part for name, part in parts.items() if isinstance(part, dict) and "dimension" in part}
    if not found:
        raise TrendlabError(
            "The JSON file holds no JSON-stat dataset, or only links to some. Download the dataset itself.",
            "unreadable-file",
        )
    return found if len(found) > 1 else {"": next(iter(found.values()))}


def json_stat_grid(given: dict[str, Any]) -> Grid:
    if "id" not in given and isinstance(inner := given["dimension"], dict):
        # Version 1 keeps these among the dimensions.
        moved = {key: inner[key] for key in ("id", "size", "role") if key in inner}
        given = given | moved | {"dimension": {key: each for key, each in inner.items() if key not in moved}}
    try:
        dataset = _Dataset.model_validate(given)
    except ValidationError as error:
        place = "/".join(map(str, error.errors()[0]["loc"][:3]))
        raise _damaged(f"{quoted([place])} is missing or malformed") from None
    dimensions = [_dimension(key, dataset) for key in dataset.id]
    if [len(each.labels) for each in dimensions] != dataset.size or len(set(dataset.id)) < len(dataset.id):
        raise _damaged("its sizes are not those of its dimensions")
    size, value = cube_size(dimensions), dataset.value
    if max(value, default=0) >= size if isinstance(value, dict) else len(value) != size:
        raise _damaged(f"its values do not fit the {size:,} cells of its dimensions")
    places = np.array(list(value), np.intp) if isinstance(value, dict) else np.arange(size)
    figures = np.array(list(map(_figure, value.values() if isinstance(value, dict) else value)), np.float64)
    return cube_grid(dimensions, places, figures, dataset.label or "", "")


def _damaged(reason: str) -> TrendlabError:
    return TrendlabError(f"The JSON-stat file is damaged: {reason}. Download it again.", "unreadable-file")


def _figure(value: float | str | None) -> float | None:
    if not isinstance(value, str):
        return value
    figure = both_values(value)[0]
    if np.isnan(figure) and re.search("[0-9]", value):
        raise _damaged(f"{quoted([value])} stands among its figures")
    return figure


def _dimension(key: str, dataset: _Dataset) -> Dimension:
    if key not in dataset.dimension:
        raise _damaged(f"the dimension {quoted([key])} is not described")
    described = dataset.dimension[key]
    category, index = described.category, described.category.index
    if isinstance(index, dict):
        codes, in_order = (
            sorted(index, key=index.__getitem__),
            sorted(index.values()) == list(range(len(index))),
        )
    else:
        codes, in_order = index or list(category.label), bool(index) or len(category.label) == 1
    if not in_order:
        raise _damaged(f"the categories of {quoted([key])} have no clear order")
    labels = [category.label.get(code, code) for code in codes]
    units = [unit if isinstance(unit := category.unit.get(code), dict) else {} for code in codes]
    return Dimension(
        described.label or key,
        labels,
        codes if codes != labels else (),
        [str(unit.get("label") or unit.get("base") or "") for unit in units],
        key in ((dataset.role or {}).get("time") or ()),
    )
