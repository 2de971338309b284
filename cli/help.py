"""A command's help: the common options first, the rest by their roles, and then examples."""

from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand

from ..core.basics.options import Role

COMMON, OTHER = "Common options", "Other options"
_HEADINGS = ("Arguments", COMMON, *(role.value for role in Role), OTHER)

EXAMPLES: Mapping[str, Mapping[str, str]] = {
    "puzzle": {
        "Make a first set, which prints in an evening:": (
            "kite-dart --pieces 15 --notch knob --thickness 3"
        ),
        "Make a present, with smooth sides, marks in colour and a box:": (
            '--pieces 40 --notch wave --filaments change --box --title "For Ada" -o present'
        ),
        "Cut a set from plywood:": "--machine laser --pieces 40 --sheet 400x300 -o plywood",
    },
    "cutter": {
        "Make a cookie cutter in the shape of the hat:": "hat",
        "Make cutters for 80 mm tiles, from clay that shrinks by 12%:": (
            "penrose --edge 80 --shrinkage 12 --grout 3 -o clay"
        ),
    },
    "design": {
        "Start from an example room:": "",
        "Start from your own plan, notes or photo:": "room.txt",
    },
    "floor": {
        "Tile a rectangle that has a drain:": '--room 1.2mx0.9m --hole "600,500,110" -o bath',
        "Tile a room from your notes, in two stones:": "room.txt --colour kind --sheet 900x600",
        "Cut the first floor again from other sheets:": (
            "--like bath/floor.json --sheet 1200x600 -o again"
        ),
    },
    "outline": {
        "See what was found in a file:": "room.txt",
        "Print the same as JSON:": "room.txt --json",
    },
    "tiling": {
        "Draw Penrose rhombs with their arcs:": "penrose --marks arcs -o penrose.svg",
        "Make a mesh of curved spectres:": "spectre --notched --radius 8 -o spectres.stl",
        "Show how the chair is inflated:": "chair --view steps --steps 3 -o chairs.png",
    },
    "chain": {
        "Print the Fibonacci word after six steps:": "--steps 6",
        "Draw its projection from the square lattice:": "--method strip -o strip.svg",
        "Use a rule of your own:": '"a=ab,b=aa" --steps 5',
    },
    "play": {
        "Start a new game:": "-o game.json",
        "Go on with a saved one:": "game.json",
    },
    "check": {
        "Judge a saved game or patch:": "game.json",
        "Also draw it, with any conflict in red:": "game.json -o verdict.png",
    },
}
"""Each command's examples: what each does, and what follows the command's name."""


class GroupedCommand(TyperCommand):
    """An option's ``rich_help_panel`` is the heading that it stands under."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {heading: [] for heading in _HEADINGS}
        for parameter in self.get_params(ctx):
            if parameter.param_type_name == "argument":
                heading = "Arguments"
            else:
                heading = getattr(parameter, "rich_help_panel", None) or OTHER
            if row := parameter.get_help_record(ctx):
                groups[heading].append(row)
        for heading, rows in groups.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        # A command is never wrapped, so that it can be pasted.
        with formatter.section("Examples"):
            for purpose, words in EXAMPLES[str(self.name)].items():
                formatter.write_text(purpose)
                formatter.write(f"    quasitile {self.name} {words}".rstrip() + "\n")
