"""How a file shows that Quasitile wrote it, and that nobody has changed it since.

Each writer puts ``SIGNATURE`` wherever its format has room for a comment. Sealing the finished
file writes its CRC-32 over the zeros. An editor that keeps the comment breaks the seal.
"""

import re
import zlib
from pathlib import Path
from typing import BinaryIO

SIGNATURE = "Made by Quasitile, crc32 00000000"

_SEAL = re.compile(rb"Made by Quasitile, crc32 ([0-9a-f]{8})")
_HEAD, _TAIL = 4096, 16384  # bytes in which a signature may lie
_PNG_KEY = b"tEXtSoftware\0"  # what comes before the signature, in its chunk of a PNG

# Release 0.1 signed without a checksum. Its text files count only while they start as it wrote
# them, which those that another program has saved seldom do.
_UNSEALED = re.compile(
    rb'<\?xml [^>]*>\n<!-- Made by Quasitile -->\n<svg xmlns="[^"]*" xmlns:inkscape'
    rb'|\{"format": "quasitile-tiling", "version": 1, "tiling": "[\w-]+", "edge": [^\n]*'
    rb'(,\n"vertices": \[\n|"game": \{"moves": \d+, "laid": \[)'
    rb'|\{"format": "quasitile-chain", "version": 1, "method": '
    rb"|(?![<{])(?s:.*)Made by Quasitile"
)


def checksum(stream: BinaryIO, skipped: range = range(0)) -> str:
    """The CRC-32 of a whole file, but for the bytes at these places."""
    stream.seek(0)
    total = zlib.crc32(stream.read(skipped.start))
    stream.seek(skipped.stop)
    while block := stream.read(1 << 20):
        total = zlib.crc32(block, total)
    return f"{total:08x}"


def _ends(stream: BinaryIO) -> dict[int, bytes]:
    """The start and the end of a file, by their places in it."""
    ends = {}
    for start, size in ((0, _HEAD), (max(stream.seek(0, 2) - _TAIL, 0), _TAIL)):
        stream.seek(start)
        ends[start] = stream.read(size)
    return ends


def _seal_in(stream: BinaryIO) -> range | None:
    """The bytes that sealing writes: eight digits, and in a PNG the checksum of their chunk."""
    for start, data in _ends(stream).items():
        if found := _SEAL.search(data):
            in_png = data.startswith(b"\x89PNG")
            return range(start + found.start(1), start + found.end(1) + 4 * in_png)
    return None


def seal(path: Path) -> None:
    """A file without a signature stays as it is."""
    with path.open("r+b") as stream:
        if place := _seal_in(stream):
            digits = checksum(stream, place).encode()
            chunk = _PNG_KEY + SIGNATURE.encode()[:-8] + digits
            stream.seek(place.start)
            stream.write((digits + zlib.crc32(chunk).to_bytes(4))[: len(place)])


def is_unchanged(path: Path) -> bool:
    """Whether the file is as Quasitile wrote it. An empty one has nothing to lose either."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        if place := _seal_in(stream):
            stream.seek(place.start)
            return stream.read(8).decode() == checksum(stream, place)
        ends = b"".join(_ends(stream).values())
    return not ends or _UNSEALED.match(ends) is not None


def can_be_remade(path: Path) -> bool:
    """Unchanged, and not a saved game, whose moves are the player's work."""
    if not is_unchanged(path):
        return False
    with path.open("rb") as stream:
        return b'"game": {"moves": ' not in stream.read(_HEAD)
