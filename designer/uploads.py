"""The files that were dropped on the page. Each is known by a random name of ours."""

import io
import re
import secrets
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..core.basics.errors import QuasitileError
from ..exporters import RoomOptions
from ..exporters.formats.text import printable
from ..exporters.inputs.rooms.plans.plan import Plan
from ..exporters.inputs.rooms.reading import read_plan

_MOST_FILES = 30  # Older files are deleted, so that a long run does not fill the disk.
_MOST_PIXELS = 120_000_000  # A larger picture takes too much memory to decode.
_SHOWN = 3000  # pixels along a picture's longer side, which is enough to zoom in on a corner
_LONGEST_NAME = 80  # characters
_PICTURES = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")


class Upload(NamedTuple):
    path: Path
    name: str
    """The user's name for the file. It is shown, but never used as a path."""
    kind: str
    """It is ``photo``, ``floor`` or ``plan``."""


def _as_photo(data: bytes) -> bytes | None:
    """Return the picture as a JPEG of our own making, or None if the data is not a picture.

    It is turned upright, and is no larger than a screen needs.
    """
    from PIL import Image, ImageOps

    try:
        image = Image.open(io.BytesIO(data), formats=_PICTURES)
    except Image.DecompressionBombError:
        image = None
    except (OSError, ValueError, SyntaxError):
        return None
    if image is None or image.width * image.height > _MOST_PIXELS:
        raise QuasitileError(
            f"The picture has over {_MOST_PIXELS // 10**6} megapixels; save a smaller one."
        )
    try:
        image.thumbnail((_SHOWN, _SHOWN))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError) as error:
        raise QuasitileError("The picture is damaged or cut short; save it again.") from error
    paper = Image.new("RGBA", upright.size, "white")
    stream = io.BytesIO()
    Image.alpha_composite(paper, upright).convert("RGB").save(stream, "JPEG", quality=90)
    return stream.getvalue()


def page_as_picture(path: Path, page: int) -> bytes:
    """Return a page of a PDF, such as a scan, as a picture in which to click corners."""
    import pypdfium2

    stream = io.BytesIO()
    try:
        with pypdfium2.PdfDocument(path) as document:
            sheet = document[page - 1]
            sheet.render(scale=_SHOWN / max(sheet.get_size())).to_pil().save(stream, "BMP")
    except (pypdfium2.PdfiumError, IndexError) as error:
        raise QuasitileError("That page cannot be shown; save it as a picture.") from error
    return stream.getvalue()


@lru_cache(maxsize=2)
def plan_in(path: Path, options: RoomOptions) -> Plan:
    return read_plan(path, options, several=True)


def _suffix_of(name: str) -> str:
    """Return the name's suffix if it is safe in a path, or else that of a text file."""
    found = re.search(r"\.[a-z0-9]{1,5}$", name.lower())
    return found[0] if found else ".txt"


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._known: dict[str, Upload] = {}

    def add(self, name: str, data: bytes) -> str:
        """Store a file, and return the key by which the page will ask for it."""
        suffix = _suffix_of(name)
        if suffix in (".heic", ".heif"):
            raise QuasitileError("HEIC photos cannot be read; save the photo as a JPEG.")
        photo = _as_photo(data)
        if photo:
            kind = "photo"
        elif suffix == ".json":
            kind = "floor"
        else:
            kind = "plan"
        key = secrets.token_hex(8)
        path = self._folder / (key + suffix)
        path.write_bytes(photo or data)
        self._known[key] = Upload(path, printable(name)[-_LONGEST_NAME:], kind)
        for old in list(self._known)[:-_MOST_FILES]:
            self._known.pop(old).path.unlink()
        return key

    def __getitem__(self, key: str) -> Upload:
        if key not in self._known:
            raise QuasitileError("That file is no longer here; drop it in again.")
        return self._known[key]

    @property
    def names(self) -> dict[str, str]:
        """The user's name for each stored file, by its path."""
        return {str(upload.path): upload.name for upload in list(self._known.values())}
