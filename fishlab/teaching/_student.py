"""A copy of a course with no solution in it."""

import csv
import json
import re
import shutil
from pathlib import Path
from typing import Any

from fishlab._core.checks import InputError
from fishlab.teaching._exercises import ANSWERS, read_key, sealed
from fishlab.teaching._scaffold import WHEEL, scaffold

# Editors' backups and old answer keys hold solutions too.
_LEFT_OUT = shutil.ignore_patterns(
    ".*", "_build", "__pycache__", "*~", "*.bak", "*.orig", "answers*"
)
_README = """# The course's notebooks

With Python 3.11 or newer, in this folder:

```text
pip install -r requirements.txt
jupyter lab book/index.ipynb
```
"""


def write_student_copy(course: Path, target: Path) -> int:
    """Drop the solution cells, and hide the answers behind hashes. Return how many were dropped."""
    target.mkdir()
    for source in (
        course / name for name in ("book", "data", "notebooks", "_config.yml", "_toc.yml")
    ):
        if source.is_dir():
            shutil.copytree(source, target / source.name, ignore=_LEFT_OUT)
        elif source.is_file():
            shutil.copyfile(source, target / source.name)
    for name, data in (scaffold({}) | {"README.md": _README.encode()}).items():
        theirs = (course / name).read_bytes() if (course / name).is_file() else b""
        if name.endswith("requirements.txt") and b"vendor/fishlab-" in theirs:
            data = re.sub(rb"vendor/fishlab-\S+?\.whl", WHEEL.encode(), theirs)
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(data)
    if (course / ANSWERS).is_file() and (
        rows := [sealed(row) for row in read_key(course / ANSWERS)]
    ):
        with (target / ANSWERS).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return sum(map(_drop_solutions, target.rglob("*.ipynb")))


def _drop_solutions(path: Path) -> int:
    try:
        notebook = json.loads(path.read_bytes())
        cells = notebook["cells"]
        notebook["cells"] = [cell for cell in cells if not is_solution(cell)]
        notebook["metadata"].pop("widgets", None)  # the saved state of a solution's output
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path.name} is damaged. Mend it, or move it out of the course."
        ) from None
    path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", "utf-8")
    return len(cells) - len(notebook["cells"])


def is_solution(cell: dict[str, Any]) -> bool:
    """A heading such as "Solution of the catch equation" does not make text a solution."""
    tags = {tag.lower() for tag in cell["metadata"].get("tags", ())}
    ending = r"\b" if cell["cell_type"] == "code" else r"[ \d]*([.:*]|$|to exercise)"
    opening = re.match(rf"(?im)\s*[#*]+\s*solutions?{ending}", "".join(cell["source"]))
    return bool(opening or tags & {"solution", "solutions"})
