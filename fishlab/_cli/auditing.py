"""`fishlab audit`."""

import argparse
import json
from pathlib import Path
from typing import Any

from fishlab._audit.audit import audit
from fishlab._audit.studies import NUMBERS
from fishlab._core import units
from fishlab._core.text import printable


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "audit",
        help="check the parameters that a paper prints",
        description="Type each value as it is printed: its last digit sets the rounding allowed.",
        allow_abbrev=False,
    )
    table = "one row for each study, with columns named as the flags (phi_prime for --phi-prime)"
    parser.add_argument("table", nargs="?", type=Path, help=table)
    parser.add_argument("--unit", choices=list(units.CM_PER), help="the unit of --linf")
    for name in NUMBERS:
        parser.add_argument(f"--{name.replace('_', '-')}", metavar="X")
    parser.add_argument("--json", action="store_true", help="write one JSON object, and no more")
    parser.set_defaults(run=_audit)


def _audit(options: argparse.Namespace) -> None:
    found = audit(options.table, **{name: getattr(options, name) for name in (*NUMBERS, "unit")})
    if options.json:
        findings = [finding._asdict() for finding in found.findings]
        print(json.dumps({"passed": found.passed, "findings": findings}, indent=1))
    else:
        print(printable(repr(found)))
