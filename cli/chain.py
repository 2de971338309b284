"""``quasitile chain``."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..core.chains import fibonacci_number, projection
from ..core.errors import listed
from ..exporters.appearance.style import Style
from ..exporters.jobs.chains import METHODS, STEPS, ChainOptions, run_chain
from .options import AsJson, Force, Pixels, chosen, value
from .terminal import counted

_SHOWN = 400  # letters


def chain(
    rule: Annotated[
        str, Argument(help="fibonacci, thue-morse, or a rule such as S=L,L=LS.")
    ] = ChainOptions.rule,
    method: Annotated[str | None, value("NAME", f"{listed(METHODS)}.")] = None,
    start: Annotated[str | None, value("WORD", "The start word.", "the first letter")] = None,
    steps: Annotated[int | None, value("N", "Substitution steps.", STEPS)] = None,
    letters: Annotated[int | None, value("N", "Letters to project.", projection.LETTERS)] = None,
    slope: Annotated[str | None, value("S", "Of the cut, such as 0.4 or 2/3.", "1/tau")] = None,
    offset: Annotated[str | None, value("Y", "Where the cut meets the y axis.", 0)] = None,
    phason: Annotated[float | None, value("HEIGHT", "Make the cut a wave this high.")] = None,
    wavelength: Annotated[
        float | None, value("N", "Of that wave, in letters.", projection.WAVELENGTH)
    ] = None,
    count: Annotated[
        list[str] | None, value("WORD", "Count this subword; may be repeated.")
    ] = None,
    subwords: Annotated[int | None, value("N", "Count all subwords of this length.")] = None,
    number: Annotated[int | None, value("N", "Only print the Nth Fibonacci number.")] = None,
    as_json: AsJson = False,
    pixels: Pixels = Style.pixels,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="JSON, SVG, PNG, PDF or DXF.")
    ] = None,
    force: Force = False,
) -> None:
    """Make a chain of letters by substitution, or by projection from the square lattice."""
    if number is not None:
        print(fibonacci_number(number))
        return
    options = chosen(ChainOptions, locals())
    facts = run_chain(options, output, pixels, force)
    print(json.dumps(facts) if as_json else "\n".join(_report(facts, output)))


def _by_letter(values: dict[str, float]) -> str:
    return ", ".join(f"{letter} {number:.9g}" for letter, number in values.items())


def _report(facts: dict[str, Any], output: Path | None) -> list[str]:
    word = facts["word"]
    lines = [
        word if len(word) <= _SHOWN else f"{word[:_SHOWN]}... (--json prints it all)",
        f"{counted(len(word), 'letter')}: {_by_letter(facts['counts'])}",
    ]
    if "matrix" in facts:
        lines += [
            f"Matrix: {facts['matrix']}, leading eigenvalue {facts['eigenvalue']:.9g}",
            f"Frequencies in the limit: {_by_letter(facts['frequencies'])}",
            f"Interval lengths: {_by_letter(facts['lengths'])}",
        ]
    if jumps := facts.get("jumps"):
        places = ", ".join(map(str, jumps[:20])) + (", ..." if len(jumps) > 20 else "")
        lines.append(f"{counted(len(jumps), 'phason jump')}, at vertex {places}")
    lines += [f"{subword}: {times:,}" for subword, times in facts["subwords"].items()]
    return lines + ([f"Wrote {output}"] if output else [])
