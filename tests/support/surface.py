"""What outside programs can rely on, one fact a line.

``tests/stored/surface`` holds these lines as release 0.1 gave them, and its folders as each later
release did. New lines may appear; none may vanish.
"""

import hashlib
import inspect
import json
from importlib import import_module
from pathlib import Path

import numpy as np

PACKAGES = ("core", "core.chains", "core.game", "exporters")
EXAMPLE_IMPORTS = {  # by the family in CONTRIBUTING.md
    "core.exact.cyclotomic": ("Point",),
    "core.family": ("Prototile", "Substitution"),
}
# The docs offer only these of a Family: the example's arguments, and two properties.
OF_A_FAMILY = {"name", "title", "order", "prototiles", "substitution", "edge_to_edge", "caveat"}
OF_A_FAMILY |= {"kinds", "methods"}


def stored(name):
    paths = (Path(__file__).parents[1] / "stored/surface").rglob(f"{name}.txt")
    return {line for path in paths for line in path.read_text(encoding="utf-8").splitlines()}


def _parameters(name, function, only=None):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    required = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_POSITIONAL]
    if not inspect.isclass(function) or not issubclass(function, Exception):
        yield f"{name} requires ({', '.join(required)})"
    for place, p in enumerate(parameters):
        if only is None or p.name in only:
            default = "" if p.default is p.empty else f"={p.default!r}"
            yield f"{name}({p.name}{default})"
            if p.kind is p.POSITIONAL_OR_KEYWORD and (only is None or place < 5):
                yield f"{name}({p.name} at {place})"


def _members(name, cls, only=None):
    yield from (f"{name} is a {base.__name__}" for base in cls.__mro__[1:-1])
    inherited = set(dir(ValueError))
    for member in {*dir(cls), *getattr(cls, "__dataclass_fields__", ())} - inherited:
        if member == "__len__" or (not member.startswith("_") and member in (only or [member])):
            yield f"{name}.{member}"
            if inspect.isroutine(getattr(cls, member, None)):
                yield from _parameters(f"{name}.{member}", getattr(cls, member))


def python():
    exported = {path: import_module(f"quasitile.{path}").__all__ for path in PACKAGES}
    for path, names in [*exported.items(), *EXAMPLE_IMPORTS.items(), ("cli", ["main"])]:
        for name in names:
            thing = getattr(import_module(f"quasitile.{path}"), name)
            only = OF_A_FAMILY if name == "Family" else None
            yield (full := f"{path}.{name}")
            yield from _parameters(full, thing, only)
            if inspect.isclass(thing):
                yield from _members(full, thing, only)


def flags():
    import typer

    from quasitile.cli.app import app

    top = typer.main.get_command(app)
    for name, command in {"quasitile": top, **top.commands}.items():
        arguments = [p for p in command.params if not p.opts[0].startswith("-")]
        for place, argument in enumerate(arguments):
            yield f"{name}: argument {place}{' is required' * argument.required}"
        for option in set(command.params) - set(arguments):
            takes = "no value" if option.is_flag else "values" if option.multiple else "a value"
            for flag in option.opts + option.secondary_opts:
                yield f"{name} {flag} takes {takes}{' and is required' * option.required}"


CALLS = [
    *(
        (name, {"method": method, "radius": 7})
        for name in ("penrose", "kite-dart", "ammann-beenker")
        for method in ("inflation", "projection", "grid")
    ),
    *((name, {}) for name in ("chair", "multigrid", "hat", "spectre", "icosahedral")),
    *((name, {"steps": 2}) for name in ("penrose", "ammann-beenker", "chair", "hat", "spectre")),
    ("kite-dart", {"steps": 3, "start": "dart", "parent_level": 2}),
    ("penrose", {"size": (9, 5), "centre": (100.5, -40), "seed": 7}),
    ("penrose", {"gamma": 0, "radius": 6}),
    ("penrose", {"lines": 5, "trim": True}),
    ("ammann-beenker", {"method": "projection", "steps": 4}),
    ("multigrid", {"directions": 12, "gamma": "1/2", "seed": 1, "radius": 6}),
    ("multigrid", {"shifts": (0.1, 0.2, "1/3", 0.4), "lines": 3}),
    ("hat", {"size": (30, 20), "centre": (70, 10)}),
    ("icosahedral", {"radius": 2.5, "seed": 4}),
    ("penrose-p1", {}),
    ("penrose-p1", {"steps": 2}),
    ("socolar", {}),
    ("socolar", {"size": (12, 7), "seed": 5}),
    ("hat", {"ratio": "1/sqrt3", "radius": 12}),
    ("penrose", {"radius": 5, "flips": 200, "seed": 1}),
    ("penrose", {"approximant": 3}),
    ("ammann-beenker", {"approximant": 2, "flips": 30}),
]


def _digest(tiling):
    """Of each tile's corners and labels, in order. A floor is cut from one run, laid by another."""
    corners = np.rint(tiling.polygons * 1000 + 0.123).reshape(len(tiling), -1)
    labels = [tiling.kinds, tiling.orientations, *[tiling.parents] * (tiling.parents is not None)]
    rows = np.column_stack([corners, *labels]).astype(int).tolist()
    return f"{len(rows)} tiles, {hashlib.sha256(str(rows).encode()).hexdigest()[:12]}"


def tiles():
    from quasitile.core import compact_patch, convert, generate

    for name, options in CALLS:
        yield f"generate({name!r}, {options}): {_digest(generate(name, **options))}"
    for name in ("penrose", "hat", "icosahedral"):
        yield f"compact_patch({name!r}, 30): {_digest(compact_patch(generate(name), 30))}"
    yield f"convert: {_digest(convert(generate('penrose', radius=4), 'kite-dart'))}"


COMMANDS = {  # each with the JSON file that it writes, or None if it prints its JSON
    "tiling penrose --steps 1 -o a.json": "a.json",
    "tiling multigrid --radius 1 --seed 1 -o b.json": "b.json",
    "tiling ammann-beenker --method projection --steps 3 -o c.json": "c.json",
    "tiling icosahedral --radius 1 -o d.json": "d.json",
    "play a.json -o e.json": "e.json",
    "check e.json --json": None,
    "chain --subwords 2 --json": None,
    "chain -o f.json": "f.json",
    "chain --phason 0.6 -o g.json": "g.json",
    "outline room.csv --json": None,
    "puzzle --pieces 3 --sheet 300x200 -o h": "h/puzzle.json",
    "puzzle --tiling icosahedral --pieces 3 --magnet 3x1 -o i": "i/puzzle.json",
    "floor room.csv --unit mm --rotation 9 --centre 250,200 -o j": "j/floor.json",
    "tiling hat --ratio 2 --steps 1 -o k.json": "k.json",
    "tiling ammann-beenker --approximant 1 -o l.json": "l.json",
    "puzzle --pieces 2 --interlock --machine laser -o m": "m/puzzle.json",
    "floor --room 700x500 --machine saw --colour kind --stage field --edge 90 -o n": "n/floor.json",
    "floor --like n/floor.json --stage rim --allowance 3 -o o": "o/floor.json",
}
ROOM = "0,0\n700,0\n700,500\n0,500\nhole\n300,200\n320,200\n320,220\n"


def _fields(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _fields(item, f"{path}.{'*' if path == '.files' else key}")
    elif isinstance(value, list):
        for item in value:
            yield from _fields(item, f"{path}[]")
    else:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def json_fields(run):
    """``run`` takes a command's words, runs it in an empty folder and returns what it printed."""
    Path("room.csv").write_text(ROOM)
    for command, name in COMMANDS.items():
        printed = run(*command.split())
        record = json.loads(Path(name).read_text() if name else printed)
        yield from (f"{command} -> {field}" for field in _fields(record))
        for key, value in record.get("options", {}).items():
            yield f"{command} -> option {key} is {json.dumps(value)}"


def _properties(name, owner):
    for prop in owner.properties:
        if prop.identifier in ("rna_type", "name"):
            continue
        full = f"{name}.{prop.identifier}"
        if prop.type == "POINTER":
            if prop.fixed_type.identifier != "Object":
                yield from _properties(full, prop.fixed_type)
            continue
        if prop.type == "COLLECTION":
            continue
        default = prop.default_array[:] if getattr(prop, "is_array", False) else prop.default
        default = np.round(default, 6).tolist() if prop.type == "FLOAT" else default
        unit = f" in {prop.unit}" * (prop.unit != "NONE")
        yield f"{full}: {prop.type}{unit} = {default!r}"
        for item in prop.enum_items if prop.type == "ENUM" else ():
            yield f"{full} offers {item.identifier} as {item.value}"


def blender():
    """With the add-on enabled."""
    import bpy

    for name in dir(bpy.ops.quasitile):
        yield f"operator {name}"
        yield from _properties(name, getattr(bpy.ops.quasitile, name).get_rna_type())
    yield from _properties("settings", bpy.types.Object.bl_rna.properties["quasitile"].fixed_type)
