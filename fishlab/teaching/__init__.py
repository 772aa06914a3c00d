"""What the book's notebooks use: explorers, ledgers and exercises."""

from fishlab.teaching._exercises import check
from fishlab.teaching._explorer import Explorer, Slider
from fishlab.teaching._ledger import Ledger, ledger_totals
from fishlab.teaching._notebook import setup
from fishlab.teaching._paper import Paper
from fishlab.teaching._view import Panel, View

__all__ = [
    "Explorer",
    "Ledger",
    "Panel",
    "Paper",
    "Slider",
    "View",
    "check",
    "ledger_totals",
    "setup",
]
