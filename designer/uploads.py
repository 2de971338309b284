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

_MOST_FILES, _MOST_PIXELS, _SHOWN = 30, 120_000_000, 3000
_PICTURES = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")


class Upload(NamedTuple):
    path: Path
    name: str
    """The user's own, only to be shown."""
    kind: str
    """``photo``, ``floor`` or ``plan``."""


def _as_photo(data: bytes) -> bytes | None:
    """A picture, upright and no larger than a screen needs, as a JPEG of our own making."""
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
    paper, stream = Image.new("RGBA", upright.size, "white"), io.BytesIO()
    Image.alpha_composite(paper, upright).convert("RGB").save(stream, "JPEG", quality=90)
    return stream.getvalue()


def page_as_picture(path: Path, page: int) -> bytes:
    """Of a PDF, such as a scan, to click on."""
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


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder, self._known = folder, dict[str, Upload]()

    def add(self, name: str, data: bytes) -> str:
        suffix = (re.findall(r"\.[a-z0-9]{1,5}$", name.lower()) or [".txt"])[0]
        if suffix in (".heic", ".heif"):
            raise QuasitileError("HEIC photos cannot be read; save it as a JPEG.")
        photo, key = _as_photo(data), secrets.token_hex(8)
        kind = "photo" if photo else "floor" if suffix == ".json" else "plan"
        (path := self._folder / (key + suffix)).write_bytes(photo or data)
        self._known[key] = Upload(path, printable(name)[-80:], kind)
        for old in list(self._known)[:-_MOST_FILES]:
            self._known.pop(old).path.unlink()
        return key

    def __getitem__(self, key: str) -> Upload:
        if key not in self._known:
            raise QuasitileError("That file is no longer here; drop it in again.")
        return self._known[key]

    @property
    def names(self) -> dict[str, str]:
        return {str(upload.path): upload.name for upload in list(self._known.values())}
