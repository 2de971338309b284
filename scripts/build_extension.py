"""Build the Blender extension: a zip for each platform and a small one for any, in dist/."""

import argparse
import ast
import json
import runpy
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ANY = "any"
# The add-on reaches the two jobs by name, which no import shows.
ENTRIES = (
    "blender_addon/__init__.py",
    "exporters/jobs/floor/job.py",
    "exporters/jobs/puzzle/job.py",
)
PYTHONS = ("3.11", "3.13")  # Blender 4.2 to 5.0, and 5.1 on
PLATFORMS = {
    "linux-x64": ("manylinux_2_28_x86_64", "manylinux2014_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_11_0_arm64",),
    "macos-x64": ("macosx_11_0_x86_64",),
}
# Blender brings numpy. Later shapely needs a newer one than Blender 4.2 has.
COMPILED = ("shapely==2.1.2", "pillow")
PURE = ("ezdxf", "fonttools", "pyparsing", "typing-extensions")
PURE_WITH_COMPILED = ("reportlab", "trimesh")
"""Of no use without those."""

MANIFEST = {
    "schema_version": "1.0.0",
    "id": "quasitile",
    "name": "Quasitile",
    "tagline": "Aperiodic tilings: inflate, project, render and export",
    "maintainer": "The Quasitile contributors",
    "type": "add-on",
    "tags": ["Add Mesh", "Import-Export"],
    # Earlier releases pick the wrong wheel when a zip has them for two Pythons.
    "blender_version_min": "4.2.13",
    "license": ["SPDX:GPL-3.0-or-later"],
    "copyright": ["2026 The Quasitile contributors"],
}
PERMISSIONS = '[permissions]\nfiles = "Write tilings, puzzle sets and cut sheets"\n'
ENTRY = 'from .blender_addon import register, unregister\n\n__all__ = ["register", "unregister"]\n'


def _imported(node: ast.AST, folder: Path) -> Iterator[Path]:
    """Our own modules and packages that this code may import when it runs, without a suffix."""
    if isinstance(node, ast.ImportFrom) and node.level:
        base = [folder, *folder.parents][node.level - 1].joinpath(*(node.module or "").split("."))
        yield from (base, *(base / name.name for name in node.names))
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from _imported(child, folder)


def sources() -> list[Path]:
    """The files that the add-on can load."""
    found = [ROOT / entry for entry in ENTRIES]
    for file in found:
        names = [*_imported(ast.parse(file.read_text("utf-8")), file.parent), *file.parents[:2]]
        files = (each for name in names for each in (name.with_suffix(".py"), name / "__init__.py"))
        found += [
            each
            for each in dict.fromkeys(files)
            if each.is_relative_to(ROOT) and each.is_file() and each not in found
        ]
    return sorted(found)


def download(
    packages: tuple[str, ...], python: str, tags: tuple[str, ...], cache: Path
) -> list[Path]:
    folder = cache / f"{packages[0].partition('=')[0]}-{tags[0]}-{python}"
    record = folder / "packages.json"
    if not record.exists() or json.loads(record.read_text()) != list(packages):
        for stale in folder.glob("*.whl"):
            stale.unlink()
        command = [
            sys.executable,
            "-m",
            "pip",
            "download",
            "--quiet",
            "--no-deps",
            "--dest",
            str(folder),
        ]
        command += ["--only-binary=:all:", f"--python-version={python}"]
        subprocess.run([*command, *(f"--platform={tag}" for tag in tags), *packages], check=True)
        record.write_text(json.dumps(packages))
    return sorted(folder.glob("*.whl"))


def build(platform: str, output: Path, cache: Path) -> Path:
    version = runpy.run_path(str(ROOT / "core/basics/version.py"))["VERSION"]
    found = download(PURE, PYTHONS[0], ("any",), cache)
    if platform != ANY:
        found += download(PURE_WITH_COMPILED, PYTHONS[0], ("any",), cache)
    for python in PYTHONS * (platform != ANY):
        found += download(COMPILED, python, PLATFORMS[platform], cache)
    wheels = {f"wheels/{wheel.name}": wheel for wheel in found}
    fields = MANIFEST | {"version": version, "wheels": [f"./{w}" for w in wheels]}
    fields |= {} if platform == ANY else {"platforms": [platform]}
    manifest = "".join(f"{key} = {json.dumps(value)}\n" for key, value in fields.items())

    output.mkdir(parents=True, exist_ok=True)
    path = output / f"quasitile-{version}-{platform.replace('-', '_')}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", f"{manifest}\n{PERMISSIONS}")
        archive.writestr("__init__.py", ENTRY)
        # As a whole it is under Blender's licence, and our own files are also under the MIT one.
        archive.write(ROOT / "blender_addon/GPL-3.0.txt", "LICENSE")
        archive.write(ROOT / "LICENSE", "LICENSE-MIT")
        for source in sources():
            archive.write(source, source.relative_to(ROOT).as_posix())
        for name, wheel in wheels.items():
            archive.write(wheel, name, zipfile.ZIP_STORED)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--platform", action="append", choices=[*PLATFORMS, ANY], help="default: all"
    )
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    for platform in arguments.platform or [*PLATFORMS, ANY]:
        try:
            print(build(platform, arguments.output, ROOT / "build/wheels"))
        except subprocess.CalledProcessError:
            raise SystemExit(f"pip could not fetch the wheels for {platform}; see above.") from None


if __name__ == "__main__":
    main()
