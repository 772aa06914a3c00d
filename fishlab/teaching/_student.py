"""A copy of a course with no solution in it."""

import csv
import json
import re
import shutil
from pathlib import Path
from typing import Any

from fishlab._core.checks import InputError
from fishlab.teaching._exercises import ANSWERS, read_key, sealed

_PARTS = ("book", "data", "notebooks", "vendor", "binder", "_config.yml", "_toc.yml")
# Editors' backups hold the solutions too.
_LEFT_OUT = shutil.ignore_patterns(".*", "_build", "__pycache__", "*~", "*.bak", "*.orig")


def write_student_copy(course: Path, target: Path) -> None:
    """Drop the solution cells, and hide the answers behind hashes that `check` still reads."""
    target.mkdir()
    for source in (course / name for name in (*_PARTS, "requirements.txt")):
        if source.is_dir():
            shutil.copytree(source, target / source.name, ignore=_LEFT_OUT)
        elif source.is_file():
            shutil.copyfile(source, target / source.name)
    for path in target.rglob("*.ipynb"):
        try:
            notebook = json.loads(path.read_bytes())
            notebook["cells"] = [cell for cell in notebook["cells"] if not is_solution(cell)]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path.relative_to(target)} is damaged. Mend or remove it.") from None
        notebook["metadata"].pop("widgets", None)  # the saved state of a solution's output
        path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", "utf-8")
    if (key := target / ANSWERS).is_file() and (rows := [sealed(row) for row in read_key(key)]):
        with key.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)


def is_solution(cell: dict[str, Any]) -> bool:
    tagged = "solution" in cell["metadata"].get("tags", ())
    return tagged or bool(re.match(r"\s*#+\s*solution\b", "".join(cell["source"]), re.IGNORECASE))
