"""The directive that writes the API reference from the docstrings."""

import inspect
import pkgutil
from typing import Any

from sphinx.util.docutils import SphinxDirective

import fishlab


class ApiDirective(SphinxDirective):
    """Document each name listed, and under a function, the result that it returns."""

    has_content = True

    def run(self) -> list[Any]:
        text = ""
        for name in " ".join(self.content).split():
            thing = pkgutil.resolve_name(f"fishlab.{name}")
            if inspect.isclass(thing):
                text += f".. autoclass:: fishlab.{name}\n   :members:\n   :undoc-members:\n\n"
            else:
                text += f".. autofunction:: fishlab.{name}\n\n{_returned(thing)}\n\n"
        return self.parse_text_to_nodes(text)


def _returned(function: Any) -> str:
    """Describe a result type that has no public name of its own."""
    written = function.__annotations__["return"]
    result = function.__globals__.get(written) if isinstance(written, str) else written
    if not (inspect.isclass(result) and issubclass(result, fishlab.Result)):
        return ""
    if result.__name__ in fishlab.__all__:
        return f"   Returns a :class:`~fishlab.{result.__name__}`."
    own = {*dir(result), *result.__dataclass_fields__} - {*dir(fishlab.Result)}
    names = ", ".join(f"`{name}`" for name in sorted(own) if not name.startswith("_"))
    text = str(inspect.getdoc(result)).partition("\n\nAttributes")[0]
    return "\n".join(
        f"   {line}" for line in f"**The result.** {text}\n\nIt has {names}.".split("\n")
    )
