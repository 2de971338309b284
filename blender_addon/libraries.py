"""The bundled libraries, which only fabrication needs."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy

from ..core.basics.errors import QuasitileError

_BUNDLED = ("shapely", "trimesh", "ezdxf", "PIL", "reportlab", "fontTools")
_OLDEST_SHAPELY = (2, 1)


def _whose(folder: Path) -> str:
    """Return words for the add-on that a library's folder belongs to."""
    names = bpy.context.preferences.addons.keys() if bpy.context.preferences else []
    for name in names:
        file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
        if file.name == "__init__.py" and folder.is_relative_to(file.parent):
            return f"the add-on {name.rpartition('.')[2]}"
    return "another add-on, or a Python installation"


def _check_shapely(mend: str) -> None:
    """Refuse a shapely that is too old. All add-ons share the copy that was loaded first."""
    module = sys.modules.get("shapely")
    version = str(getattr(module, "__version__", ""))
    if module is None or not version[:1].isdigit():
        return
    numbers = tuple(int(number) for number in re.findall(r"\d+", version)[:2])
    if numbers < _OLDEST_SHAPELY:
        folder = Path(module.__file__ or "").parent
        raise QuasitileError(
            f"Blender has loaded shapely {version} from {_whose(folder)} ({folder}), and Quasitile "
            f"needs 2.1 or later. Update or disable that, and restart Blender. Or {mend}"
        )


@contextmanager
def fabrication(command: str | None, needs_shapely: bool = True) -> Iterator[None]:
    """Turn a failure of the bundled libraries into an error that suggests any ``command``.

    Some builds of Blender break those libraries, either on import or only on first use.
    """
    mend = "do without this feature."
    if command is not None:
        mend = f"install Quasitile's command-line tool and run: {command}"
    if needs_shapely:
        _check_shapely(mend)
    try:
        yield
    except QuasitileError:
        raise
    except Exception as error:
        _check_shapely(mend)
        if isinstance(error, ImportError) or type(error).__module__.startswith(_BUNDLED):
            raise QuasitileError(
                f"This needs a library that is missing or does not work here ({error}). Use the "
                f"zip for your system in a Blender from blender.org, or {mend}"
            ) from error
        raise
