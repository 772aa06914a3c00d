"""Building a course's site with Jupyter Book."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fishlab._core.checks import InputError
from fishlab._core.extras import require
from fishlab._core.files import write_whole
from fishlab.teaching._print import print_book, require_chromium
from fishlab.teaching._student import write_student_copy

_JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


def build_book(course: Path, *, student: bool = False, pdf: bool = False) -> dict[str, Path]:
    """Run every notebook, and return what was written. A failed build leaves the last as it was."""
    build = course / "_build"
    require_course(course)
    if pdf:
        require_chromium()
    build.mkdir(exist_ok=True)
    built = {"The site": build / "html" / "index.html"}
    with tempfile.TemporaryDirectory(dir=build) as scratch:
        if student:
            write_student_copy(course, course := Path(scratch, "student"))
        replace_folder(run_builder(course, Path(scratch)), build / "html")
        if student:
            built["The students' notebooks"] = replace_folder(course, build / "student")
    if pdf:
        built["The PDF"] = build / ("book-student.pdf" if student else "book.pdf")
        write_whole(built["The PDF"], print_book(build / "html"))
    return built


def require_course(course: Path) -> None:
    if not all((course / name).is_file() for name in ("_config.yml", "_toc.yml")):
        raise InputError(
            f"{course} is not a course: it needs _config.yml and _toc.yml. "
            "Change to the course's folder, or make one with: fishlab new my-course"
        )
    require("jupyter_book", "book", "Building the book")


def run_builder(course: Path, scratch: Path) -> Path:
    command = [sys.executable, "-X", "utf8", "-c", _JUPYTER_BOOK, "build", str(course)]
    command += ["--all", "--warningiserror", "--keep-going"]
    print(
        "Running the notebooks and building the book. This takes a minute or two.", file=sys.stderr
    )
    done = subprocess.run(
        [*command, "--quiet", "--path-output", str(scratch)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        print(_cause(done.stderr), file=sys.stderr)
        raise InputError("The book did not build. Mend the error or warning above, and try again.")
    return scratch / "_build" / "html"


def _cause(log: str) -> str:
    """Cut a failed build's log down to the notebook and cell at fault, or to its warnings."""
    log = re.sub(r"\x1b\[[0-9;]*m|(?m:^\[IPKernelApp\].*\n)", "", log)
    notebook = re.search(r"\.ExecutionError: (.*)", log)
    cell = re.search(r"An error occurred while executing.*?(?=The above exception)", log, re.DOTALL)
    return f"{notebook[1]}\n{cell[0].strip()}" if notebook and cell else log.strip()


def replace_folder(new: Path, target: Path) -> Path:
    if target.exists():
        shutil.rmtree(target)
    return new.rename(target)
