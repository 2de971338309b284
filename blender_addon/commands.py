"""The command line that does the same as a set of options, for when Blender cannot."""

from ..core.options import Options, declared, values_of
from ..exporters.inputs.flags import as_command, words_for


def command_line(start: list[str], output: object, *groups: Options) -> str:
    """``start`` has the command and its arguments, among them a tiling's name."""
    words = ["quasitile", *start]
    for group in groups:
        options, values = declared(type(group)), values_of(group)
        given = {name: value for name, value in values.items() if value != options[name].default}
        # Some defaults follow other options, so a value that is the usual one may need saying.
        implied = values_of(type(group)(**given))
        for name, option in options.items():
            if name != "name" and (name in given or implied[name] != values[name]):
                words += words_for(option, values[name])
    return as_command([*words, "-o", str(output)])
