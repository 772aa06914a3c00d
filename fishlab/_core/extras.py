"""Optional dependencies, with an error that says what to install."""

import importlib
from typing import Any

from fishlab._core.checks import InputError


def require(module: str, extra: str, needed_by: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{needed_by} needs {module}, which is not installed. Install fishlab again with its "
            f'"{extra}" extra. In the folder that fishlab came in, run: pip install ".[{extra}]"'
        ) from None
