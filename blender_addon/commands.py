"""The command line that does the same as a set of options, for when Blender cannot."""

from ..core.families import parameters_of
from ..core.options import Options, changed, declared, values_of
from ..core.request import Request
from ..core.tiling import Tiling
from ..exporters.inputs.flags import as_command, as_text, words_for


def command_line(start: list[str], output: object, *groups: Options) -> str:
    """``start`` has the command and its arguments, among them a tiling's name."""
    words = ["quasitile", *start]
    for group in groups:
        options, values = declared(type(group)), values_of(group)
        given = {name: value for name, value in values.items() if value != options[name].default}
        # Some defaults follow other options, so a value that is the usual one may need saying.
        implied = values_of(type(group)(**given))
        for name, option in options.items():
            is_argument = name == "name" or isinstance(values[name], Tiling)
            if not is_argument and (name in given or implied[name] != values[name]):
                words += words_for(option, values[name])
    return as_command([*words, "-o", str(output)])


def tiling_command(request: Request, output: object, style: Options) -> str:
    if request.patch is not None:
        return command_line(["tiling", "SAVED-PATCH.json"], output, request, style)
    name, family = declared(Request)["name"], request.family
    request = changed(request, **parameters_of(family))
    return command_line(["tiling", as_text(name, family)], output, request, style)
