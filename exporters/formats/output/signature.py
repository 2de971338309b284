"""How a file shows that Quasitile wrote it, and that nobody has changed it since.

Each writer puts ``SIGNATURE`` wherever its format has room for a comment. Sealing the finished
file writes its CRC-32 over the zeros. An editor that keeps the comment breaks the seal.
"""

import os
import re
import zlib
from pathlib import Path
from typing import BinaryIO

SIGNATURE = "Made by Quasitile, crc32 00000000"

_SEAL = re.compile(rb"Made by Quasitile, crc32 ([0-9a-f]{8})")
# A signature may lie within so many bytes of the start of a file, or of its end.
_HEAD = 4096
_TAIL = 16384
_DIGITS = 8  # of a checksum, in hexadecimal
_PNG_CHECKSUM = 4  # bytes at the end of each chunk of a PNG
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
    """Return the CRC-32 of a whole file, leaving out the bytes at these places."""
    stream.seek(0)
    total = zlib.crc32(stream.read(skipped.start))
    stream.seek(skipped.stop)
    while block := stream.read(1 << 20):
        total = zlib.crc32(block, total)
    return f"{total:08x}"


def _ends(stream: BinaryIO) -> dict[int, bytes]:
    """Return the start and the end of a file, by their places in it."""
    ends = {}
    length = stream.seek(0, os.SEEK_END)
    for start, size in ((0, _HEAD), (max(length - _TAIL, 0), _TAIL)):
        stream.seek(start)
        ends[start] = stream.read(size)
    return ends


def _seal_in(stream: BinaryIO) -> range | None:
    """Return the places that sealing writes: the digits, and in a PNG their chunk's checksum."""
    for start, data in _ends(stream).items():
        if found := _SEAL.search(data):
            first, stop = found.span(1)
            if data.startswith(b"\x89PNG"):
                stop += _PNG_CHECKSUM
            return range(start + first, start + stop)
    return None


def seal(path: Path) -> None:
    """Write the file's checksum into its signature. A file without one stays as it is."""
    with path.open("r+b") as stream:
        if place := _seal_in(stream):
            digits = checksum(stream, place).encode()
            chunk = _PNG_KEY + SIGNATURE.encode()[:-_DIGITS] + digits
            stream.seek(place.start)
            stream.write((digits + zlib.crc32(chunk).to_bytes(_PNG_CHECKSUM))[: len(place)])


def is_unchanged(path: Path) -> bool:
    """Return whether the file is as Quasitile wrote it, or is empty and has nothing to lose."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        if place := _seal_in(stream):
            stream.seek(place.start)
            return stream.read(_DIGITS).decode() == checksum(stream, place)
        ends = b"".join(_ends(stream).values())
    return not ends or _UNSEALED.match(ends) is not None


def can_be_remade(path: Path) -> bool:
    """Return whether the file is unchanged and is not a saved game, which is a player's work."""
    if not is_unchanged(path):
        return False
    with path.open("rb") as stream:
        return b'"game": {"moves": ' not in stream.read(_HEAD)
