"""Choosing a report's format from its name, and writing it without risk to the user's files."""

import json
import zipfile
from collections.abc import Callable
from pathlib import Path

from fishlab._core.checks import InputError
from fishlab._core.extras import require
from fishlab._core.files import write_whole
from fishlab._report.html_report import to_html
from fishlab._report.outline import CREATOR, Document, outline
from fishlab._report.pdf_report import to_pdf
from fishlab._report.word_report import to_docx
from fishlab._report.workbook_report import to_xlsx


def to_json(document: Document) -> str:
    return json.dumps(document, allow_nan=False)


_WRITERS: dict[str, Callable[[Document], bytes]] = {
    ".html": lambda document: to_html(outline(document)),
    ".docx": lambda document: to_docx(outline(document)),
    ".pdf": lambda document: to_pdf(outline(document)),
    ".xlsx": to_xlsx,
    ".json": lambda document: to_json(document).encode(),
}
_NEEDS = {".docx": "docx", ".pdf": "typst"}


def check_destination(path: Path) -> None:
    """Raise now what saving would raise after a long wait."""
    if (suffix := path.suffix.lower()) not in _WRITERS:
        raise InputError(f"End the report's name in one of {', '.join(_WRITERS)}, not {path.name}.")
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"Cannot write {path}. Name a file in a folder that exists.")
    if suffix in _NEEDS:
        require(_NEEDS[suffix], "report", f"A {suffix} report")
    if path.is_file() and not _is_replaceable(path):
        raise InputError(
            f"{path} is not a report as fishlab left it, so it was left alone. Choose another name."
        )


def save_document(document: Document, path: Path) -> None:
    check_destination(path)
    write_whole(path, _WRITERS[path.suffix.lower()](document))


def _is_replaceable(path: Path) -> bool:
    """Whether the file is empty or one of our reports. Word and Excel unmark one that they edit."""
    try:
        content, mark = path.read_bytes(), CREATOR.encode()
        if content.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                return b">%s</cp:lastModifiedBy>" % mark in archive.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return not content or mark in content or content.startswith(b'{"format": ')
