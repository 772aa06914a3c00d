"""`fishlab assess`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from fishlab._assess.assess import assess
from fishlab._assess.assessment import Assessment, load_assessment
from fishlab._assess.methods import QUANTITIES
from fishlab._assess.settings import GRAMS_IN_CATCH_UNIT, SUPPLIABLE
from fishlab._cli import reading
from fishlab._core.text import printable
from fishlab._core.warnings import collecting
from fishlab._report.save import check_destination, to_json

_FLAGS: dict[str, dict[str, Any]] = {
    "temperature": {"type": float, "metavar": "T", "help": "mean water temperature in °C, for M"},
    "max_age": {"type": float, "metavar": "A", "help": "the species' greatest age, for a better M"},
    "by": {"metavar": "COLUMN", "help": "assess each group apart, such as species or sex"},
    "total_catch": {"type": float, "metavar": "C", "help": "one year's whole catch"},
    "catch_unit": {"choices": list(GRAMS_IN_CATCH_UNIT)},
    "measured": {"type": int, "metavar": "N", "help": "fish measured, if the counts are rates"},
    "seasonal": {
        "action": argparse.BooleanOptionalAction,
        "help": "seasons in growth from lengths",
    },
    "width": {"type": float, "metavar": "W", "help": "the width of a length class"},
    "m_sd": {"type": float, "metavar": "SD", "help": "the doubt in --m, as the SD of ln M"},
    "title": {"help": "the report's title"},
    "draws": {"type": int, "metavar": "N", "help": "default 500"},
    "seed": {"type": int, "metavar": "N", "help": "default 0"},
    "jobs": {"type": int, "metavar": "N", "help": "cores to use (default all)"},
}
_FORMATS = ".html, .docx, .pdf, .xlsx or .json; may be repeated"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("assess", help="assess a stock from a file", allow_abbrev=False)
    parser.add_argument("-o", "--output", **_output(required=False))
    flags = parser.add_argument_group("the assessment")
    for name, settings in _FLAGS.items():
        flags.add_argument(f"--{name.replace('_', '-')}", **settings)
    flags = parser.add_argument_group(
        "values from other studies", "Lengths are in the file's unit, and a is for grams."
    )
    for name in SUPPLIABLE:
        meaning = QUANTITIES[name][0].replace("%", "%%")
        flags.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="X", help=meaning)
    reading.add_reading_flags(parser, file_is_optional=True)
    parser.set_defaults(run=_assess)
    again = commands.add_parser("report", help="write a saved assessment in another format")
    again.add_argument("file", type=Path, help="a .json file from fishlab assess")
    again.add_argument("-o", "--output", **_output(required=True))
    again.set_defaults(run=lambda options: _save(load_assessment(options.file), options.output))


def _output(required: bool) -> dict[str, Any]:
    listed = {"type": Path, "action": "append", "default": [], "required": required}
    return listed | {"metavar": "FILE", "help": _FORMATS}


def _assess(options: argparse.Namespace) -> None:
    for path in options.output:
        check_destination(path)
    sample = reading.read_as_flagged(options) if options.file else None
    given = {name: getattr(options, name) for name in (*_FLAGS, *SUPPLIABLE, "unit", "length_type")}
    with collecting():  # the result shows them
        assessment = assess(sample, **{name: v for name, v in given.items() if v is not None})
    _save(assessment, options.output)
    if options.json:
        print(to_json(assessment.to_dict()))
        return
    if sample and sample.reading:
        print(printable(f"{sample.reading!r}\n"))
    print(printable(repr(assessment)))
    hint = "" if options.output else " For a report with figures, add: -o report.html"
    print(f"\nA name such as max_age is the flag --max-age.{hint}", file=sys.stderr)


def _save(assessment: Assessment, paths: list[Path]) -> None:
    for path in paths:
        assessment.save(path)
        print(f"Wrote {path}", file=sys.stderr)
