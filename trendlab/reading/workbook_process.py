"""A program that turns the workbook on standard input into JSON lines: a sheet's name, then its rows.

It runs apart because the spreadsheet parser allocates a sheet's whole rectangle at once. A damaged
file, or one stray cell in the far corner, would otherwise take the server down with it.
"""

import contextlib
import datetime
import io
import json
import sys

TYPED = "\x01"
TOO_LARGE = 3
_MOST_MEMORY = 3 * 2**30


def _text(cell: object, longest: int) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else f"{TYPED}{cell!r}"
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return str(cell)[:longest].replace(TYPED, "")


def _main(most_bytes: int, most_cells: int, longest: int) -> int:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            return TOO_LARGE
        print(json.dumps({"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible}))
        for row in sheet.to_python(skip_empty_area=False):
            most_bytes -= sys.stdout.write(json.dumps([_text(cell, longest) for cell in row]) + "\n")
            if most_bytes < 0:
                return TOO_LARGE
    return 0


if __name__ == "__main__":
    sys.exit(_main(*map(int, sys.argv[1:])))
