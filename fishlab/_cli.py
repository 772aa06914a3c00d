"""The `fishlab` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from fishlab._core.checks import InputError
from fishlab._version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fishlab", description="Fish stock assessment.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    book = commands.add_parser("book", help="build the book in this folder, into _build/html")
    book.set_defaults(run=_book)
    options = parser.parse_args(arguments)
    try:
        options.run(options)
    except InputError as error:
        print(f"fishlab: {error}", file=sys.stderr)
        return 2
    return 0


def _book(options: argparse.Namespace) -> None:
    from fishlab.teaching._build import build_site

    print(f"The site is ready: {build_site(Path.cwd()) / 'index.html'}")
