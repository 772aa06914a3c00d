"""Writing files so that a failure never costs the user an earlier one."""

import os
import secrets
from pathlib import Path

from fishlab._core.checks import InputError


def write_new(path: Path, data: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(
            f"{path} exists already, and was left alone. Choose another name."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Check its folder.") from None


def write_whole(path: Path, data: bytes) -> None:
    """Replace `path` in one step, once all of `data` is on the disk."""
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Check its folder, and close it if it is open."
        ) from None
    finally:
        draft.unlink(missing_ok=True)
