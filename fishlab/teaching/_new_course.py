"""Writing an editable course, which carries its own copy of fishlab."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

from fishlab._core.checks import InputError
from fishlab._core.files import write_new
from fishlab._version import __version__
from fishlab.teaching._course import installed_course

_PACKAGE = Path(__file__).parents[1]
_INSTRUCTORS = "docs/instructors.md"
_COURSE = (
    *("_config.yml", "_toc.yml", _INSTRUCTORS, "book/*.ipynb", "book/*.md", "book/*.csv"),
    *("data/*/*.csv", "data/*/*.txt", "notebooks/*.ipynb", "notebooks/simulated-*.csv"),
)
_WHEEL = f"vendor/fishlab-{__version__}-py3-none-any.whl"


def write_course(target: Path) -> None:
    if target.exists() and (not target.is_dir() or any(p.name != ".git" for p in target.iterdir())):
        raise InputError(f"{target} exists already, and was left alone. Choose a new folder.")
    root = installed_course()
    paths = [path for pattern in _COURSE for path in sorted(root.glob(pattern))]
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    files[_WHEEL] = _wheel(files)
    files["README.md"] = files.pop(_INSTRUCTORS)
    files[".github/workflows/pages.yml"] = Path(__file__).with_name("pages.yml").read_bytes()
    texts = {
        "requirements.txt": f"./{_WHEEL}[book,lab,report]\n",
        "binder/requirements.txt": f"./{_WHEEL}[lab,report]\n",
        "binder/runtime.txt": "python-3.11\n",
        ".gitignore": ".venv/\n_build/\n.ipynb_checkpoints/\n*report.html\n",
    }
    for name, data in (files | {name: text.encode() for name, text in texts.items()}).items():
        try:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make {target}: {error.strerror}. Check its path.") from None
        write_new(target / name, data)


def _wheel(course: dict[str, bytes]) -> bytes:
    """Pack this installation, so that GitHub and Binder build with the same fishlab."""
    files = {
        path.relative_to(_PACKAGE.parent).as_posix(): path.read_bytes()
        for path in sorted(_PACKAGE.rglob("*"))
        if path.is_file() and not {"__pycache__", "_course"} & {*path.relative_to(_PACKAGE).parts}
    }
    files |= {f"fishlab/_course/{name}": data for name, data in course.items()}
    info, installed = f"fishlab-{__version__}.dist-info", metadata.distribution("fishlab")
    for name in ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE"):
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    record = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, data in files.items():
            wheel.writestr(name, data)
    return packed.getvalue()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
