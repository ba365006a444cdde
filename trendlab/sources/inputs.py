"""The files that a study's data came from, which no output may replace."""

from __future__ import annotations

import contextlib
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trendlab.study.workspace import Workspace, is_workspace

#: In the properties of a workbook, and the head of a page, that Trendlab wrote.
_SIGNATURE = b"Trendlab"


@dataclass(frozen=True)
class Inputs:
    """Files that were read, and the names of those that a workspace or a pandas object came from."""

    paths: frozenset[Path] = frozenset()
    #: A workspace records only the name of its data file, so that sharing one gives away no folders.
    names: frozenset[str] = frozenset()
    #: The workspace file that was opened. Saving the study over it loses nothing.
    workspace: Path | None = None

    @classmethod
    def of(cls, *sources: Any) -> Inputs:
        """From what a caller gave as data. Anything but a path or a table from `read` names no file."""
        paths = (Path(each).absolute() for each in sources if isinstance(each, str | os.PathLike))
        names = (getattr(each, "attrs", {}).get("source") for each in sources)
        return cls(frozenset(paths), frozenset(each for each in names if isinstance(each, str)))

    @classmethod
    def of_workspace(cls, workspace: Workspace, path: str | os.PathLike[str] | None = None) -> Inputs:
        parts = [each for each in (workspace.data, workspace.second, workspace.file) if each]
        names = {each.origin.file for each in parts if each.origin} | set(workspace.sources)
        names |= {each.source for each in (workspace.data, workspace.second) if each}
        return cls(names=frozenset(names), workspace=None if path is None else Path(path).absolute())

    def __or__(self, other: Inputs) -> Inputs:
        """Both together. The other's workspace, if it has one, counts as data."""
        return Inputs(self.paths | other.as_data().paths, self.names | other.names, self.workspace)

    def as_data(self) -> Inputs:
        """For a study of part of a workspace, which must not replace the whole."""
        return Inputs(self.paths | ({self.workspace} if self.workspace else set()), self.names)

    @property
    def file_names(self) -> list[str]:
        """The names of the data files, for a workspace to record."""
        read = (each for each in self.paths if _same(each, each))
        return sorted({name for each in read for name in (each.name, each.resolve().name)})

    def include(self, target: Path) -> bool:
        """Whether an existing file is one of the data files, under any spelling or link."""
        if any(_same(target, each) for each in self.paths):
            return True
        folders = {Path(), target.parent, target.resolve().parent}
        folders |= {each.parent for each in self.as_data().paths}
        named = any(_same(target, folder / name) for folder in folders for name in self.names if name)
        return named and not _is_our_output(target)

    def is_own_workspace(self, target: Path) -> bool:
        return self.workspace is not None and _same(target, self.workspace)


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _is_our_output(path: Path) -> bool:
    """A report may share the data file's name in another folder, and be written again."""
    with contextlib.suppress(OSError, KeyError, zipfile.BadZipFile):
        if not path.is_file():
            return False
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
                return b"<cp:lastModifiedBy>" + _SIGNATURE in properties.read(10_000)
        with path.open("rb") as file:
            head = file.read(1000)
        return is_workspace(head) or b'name="generator" content="' + _SIGNATURE in head
    return False
