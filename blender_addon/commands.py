"""The command line that does the same as a set of options, for when Blender cannot."""

import re

from ..core.options import Options, declared
from ..exporters.inputs.flags import words_for


def command_line(start: list[str], output: object, *groups: Options) -> str:
    """``start`` has the command and its arguments, among them a tiling's name."""
    words = ["quasitile", *start]
    for group in groups:
        for name, option in declared(type(group)).items():
            if name != "name" and getattr(group, name) != option.default:
                words += words_for(option, getattr(group, name))
    words += ["-o", str(output)]
    # Double quotes work in the shells of all three systems.
    return " ".join(word if re.fullmatch(r"[\w./:,+-]+", word) else f'"{word}"' for word in words)
