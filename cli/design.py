"""``quasitile design``."""

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def design(
    file: Annotated[
        Path | None,
        Argument(
            metavar="FILE",
            help="The file to start from. It can be tape-measure notes, a plan, a photo, or an "
            "earlier floor's floor.json.",
        ),
    ] = None,
    port: Annotated[
        int,
        Option(
            metavar="N",
            min=0,
            max=65535,
            show_default="a free one",
            help="The port on which the page is served. Only this computer can reach it.",
        ),
    ] = 0,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the page's address without opening a browser.")
    ] = False,
) -> None:
    """Design a floor in the browser, on this machine."""
    from ..designer.server import serve

    def ready(address: str) -> None:
        print(address)
        print("The designer is at that address. Press Ctrl-C to stop.", flush=True)
        if not no_browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(file, port, ready)
