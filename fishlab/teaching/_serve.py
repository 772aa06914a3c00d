"""Previewing the site, on this computer only."""

import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

_USUAL_PORT = 8000


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """Leave the terminal to the address."""


def preview_server(site: Path, port: int = _USUAL_PORT) -> ThreadingHTTPServer:
    """Listen on loopback, on a free port if this one is taken."""
    handler = partial(_QuietHandler, directory=str(site))
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError:
        return ThreadingHTTPServer(("127.0.0.1", 0), handler)


def serve(site: Path) -> None:
    with preview_server(site) as server:
        print(f"Open http://127.0.0.1:{server.server_port}/ and press Ctrl+C to stop.")
        sys.stdout.flush()
        server.serve_forever()
