"""Writing a picture or a mesh in the format that the file's extension names."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ...core.basics.errors import QuasitileError, listed
from ..drawings.drawing import Drawing
from ..meshes.mesh import PlacedMesh
from .output.staging import Stage

PICTURES = (".svg", ".png", ".pdf", ".dxf", ".eps")
MESHES = (".stl", ".obj", ".ply", ".glb", ".3mf")


def extension(path: Path, known: Collection[str]) -> str:
    """Return the path's extension in lower case, and refuse one that is not known."""
    if path.suffix.lower() not in known:
        raise QuasitileError(f"Cannot write {path.name or path}; end its name in {listed(known)}.")
    return path.suffix.lower()


def _materials_name(name: str) -> str:
    """Return the name of the MTL file that goes beside this OBJ file."""
    stem = Path(name).stem
    # A space would make the "mtllib" line name two files.
    joined = "_".join(stem.split())
    if " " in stem:
        joined += "-"  # This keeps "a b" apart from "a_b".
    return f"{joined}.mtl"


# Each writer is imported when it is needed, since most bring a large library with them.


def write_picture(stage: Stage, name: str, drawing: Drawing, pixels: int = 1600) -> None:
    with stage.open(name) as stream:
        match extension(Path(name), PICTURES):
            case ".svg":
                from .pictures import svg

                svg.write(stream, drawing)
            case ".png":
                from .pictures import png

                png.write(stream, drawing, pixels)
            case ".pdf":
                from .pictures import pdf

                pdf.write(stream, [drawing])
            case ".dxf":
                from .pictures import dxf

                dxf.write(stream, drawing)
            case ".eps":
                from .pictures import eps

                eps.write(stream, drawing)


def write_meshes(stage: Stage, name: str, copies: Sequence[PlacedMesh]) -> None:
    from .meshes import obj, stl, threemf

    with stage.open(name) as stream:
        match extension(Path(name), MESHES):
            case ".stl":
                stl.write(stream, copies)
            case ".3mf":
                threemf.write(stream, copies)
            case ".obj":
                materials = _materials_name(name)
                obj.write(stream, copies, materials)
                with stage.open(Path(name).with_name(materials).as_posix()) as companion:
                    obj.write_materials(companion, copies)
            case ".ply":
                from .meshes import ply

                ply.write(stream, copies)
            case ".glb":
                from .meshes import glb

                glb.write(stream, copies)
