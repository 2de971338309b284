"""Build the Blender extension: one zip for each platform, in dist/. Needs only Python and pip."""

import argparse
import json
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("blender_addon", "core", "exporters")
PYTHONS = ("3.11", "3.13")  # Blender 4.2 to 5.0, and 5.1 on
PLATFORMS = {
    "linux-x64": ("manylinux_2_28_x86_64", "manylinux2014_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_11_0_arm64",),
    "macos-x64": ("macosx_11_0_x86_64",),
}
# Blender brings numpy. Later shapely needs a newer one than Blender 4.2 has.
COMPILED = ("shapely==2.1.2", "pillow")
PURE = (
    "charset-normalizer",
    "ezdxf",
    "fonttools",
    "pyparsing",
    "reportlab",
    "svgelements",
    "trimesh",
    "typing-extensions",
)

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
}
PERMISSIONS = '[permissions]\nfiles = "Write tilings, puzzle sets and cut sheets"\n'
ENTRY = 'from .blender_addon import register, unregister\n\n__all__ = ["register", "unregister"]\n'


def download(
    packages: tuple[str, ...], python: str, tags: tuple[str, ...], cache: Path
) -> list[Path]:
    folder = cache / f"{tags[0]}-{python}"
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
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    found = download(PURE, PYTHONS[0], ("any",), cache)
    for python in PYTHONS:
        found += download(COMPILED, python, PLATFORMS[platform], cache)
    wheels = {f"wheels/{wheel.name}": wheel for wheel in found}
    fields = MANIFEST | {
        "version": version,
        "platforms": [platform],
        "wheels": [f"./{w}" for w in wheels],
    }
    manifest = "".join(f"{key} = {json.dumps(value)}\n" for key, value in fields.items())

    output.mkdir(parents=True, exist_ok=True)
    path = output / f"quasitile-{version}-{platform.replace('-', '_')}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", f"{manifest}\n{PERMISSIONS}")
        archive.writestr("__init__.py", ENTRY)
        archive.write(ROOT / "LICENSE", "LICENSE")
        for source in sorted(file for folder in FOLDERS for file in (ROOT / folder).rglob("*.py")):
            archive.write(source, source.relative_to(ROOT).as_posix())
        for name, wheel in wheels.items():
            archive.write(wheel, name, zipfile.ZIP_STORED)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", action="append", choices=PLATFORMS, help="default: all")
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    for platform in arguments.platform or PLATFORMS:
        try:
            print(build(platform, arguments.output, ROOT / "build/wheels"))
        except subprocess.CalledProcessError:
            raise SystemExit(f"pip could not fetch the wheels for {platform}; see above.") from None


if __name__ == "__main__":
    main()
