"""The commands for instructors."""

import argparse
from pathlib import Path
from typing import Any


def add_commands(commands: Any) -> None:
    book = commands.add_parser("book", help="build the book in this folder, into _build/html")
    book.set_defaults(run=_book)


def _book(options: argparse.Namespace) -> None:
    from fishlab.teaching._build import build_site

    print(f"The site is ready: {build_site(Path.cwd()) / 'index.html'}")
