"""Redraw the pictures in docs/pictures, with the product's own commands."""

import tempfile
from pathlib import Path

from PIL import Image

from quasitile.exporters import write_puzzle

PICTURES = Path(__file__).resolve().parent.parent / "docs/pictures"


def keep(source: Path, name: str, width: int) -> None:
    """Copy a picture in, small enough for a repository."""
    image = Image.open(source).convert("RGB")
    image.thumbnail((width, width), Image.Resampling.LANCZOS)
    image.quantize(96, Image.Quantize.FASTOCTREE).save(PICTURES / name, optimize=True)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        write_puzzle(scratch)
        keep(Path(scratch, "solution.png"), "puzzle.png", 1000)


if __name__ == "__main__":
    main()
