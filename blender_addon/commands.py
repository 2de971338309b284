"""The command line that does the same as a set of options, for when Blender cannot."""

from ..core.basics.options import Options, asked, changed, declared, values_of
from ..core.families import parameters_of
from ..core.generating.request import Request
from ..core.model.tiling import Tiling
from ..exporters.inputs.flags import as_text, words_of
from ..exporters.inputs.shells import as_command


def command_line(start: list[str], output: object, *groups: Options) -> str:
    """Return a whole command. ``start`` has its name and arguments, such as a tiling's name."""
    words = ["quasitile", *start]
    for group in groups:
        arguments = [
            name
            for name, value in values_of(group).items()
            if name == "name" or isinstance(value, Tiling)
        ]
        # A default has to be typed if it was given, since it may overrule a machine or a file.
        given = [name for name, value in asked(group).items() if value is not None]
        if isinstance(group, Request):  # A request was copied whole, so all of it seems given.
            given = []
        words += words_of(group, always=given, without=arguments)
    return as_command([*words, "-o", str(output)])


def tiling_command(request: Request, output: object, style: Options) -> str:
    if request.patch is not None:
        return command_line(["tiling", "SAVED-PATCH.json"], output, request, style)
    family = request.family
    request = changed(request, **parameters_of(family))
    return command_line(
        ["tiling", as_text(declared(Request)["name"], family)], output, request, style
    )
