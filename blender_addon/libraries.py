"""The bundled libraries, which only fabrication needs."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.errors import QuasitileError

_BUNDLED = ("shapely", "trimesh", "ezdxf", "PIL", "reportlab", "svgelements", "fontTools")


@contextmanager
def fabrication(command: str) -> Iterator[None]:
    """Some builds of Blender break the bundled libraries, on import or only on first use."""
    try:
        yield
    except Exception as error:
        if isinstance(error, ImportError) or type(error).__module__.startswith(_BUNDLED):
            raise QuasitileError(
                f"A bundled library does not work in this Blender ({error}). Install Quasitile's "
                f"command-line tool and run: {command}"
            ) from error
        raise
