"""Excel and OpenDocument workbooks, as one grid for each sheet."""

import io
import re
import zipfile

from fishlab._core.checks import InputError
from fishlab._files import limits
from fishlab._files.grid import Grid

_ZIP = b"PK\x03\x04"
SIGNATURES = (_ZIP, b"\xd0\xcf\x11\xe0")
_WIDE_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_ROW_WITH_VALUE = re.compile(rb'<c r="[A-Z]+(\d{6,})"[^>/]*>')


def sheets(data: bytes) -> list[Grid]:
    import python_calamine

    grids = []
    try:
        if data.startswith(_ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            limits.require_shape(last_row + 1, last_column + 1)
            grids.append(Grid.of_rows(sheet.to_python(skip_empty_area=False), name=name))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a damaged file can make the parser panic, which is no Exception
        raise InputError(
            "This file is not a workbook that can be read (it may be damaged or locked with a "
            "password), so save the table again as .xlsx or .csv."
        ) from None
    return grids


def _check_size(archive: zipfile.ZipFile) -> None:
    """Refuse a zip bomb, or a stray far cell: the parser would fill in every cell up to it."""
    limits.require_within("bytes when unpacked", sum(part.file_size for part in archive.infolist()))
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            if letters := set(_WIDE_CELL.findall(xml)):
                columns = max(sum((c - 64) * 26**i for i, c in enumerate(x[::-1])) for x in letters)
                last_row = max(map(int, _ROW_WITH_VALUE.findall(xml)), default=xml.count(b"<row "))
                limits.require_shape(last_row, columns)
