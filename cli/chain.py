"""``quasitile chain``."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..core.basics.errors import counted
from ..core.basics.options import chosen, declared
from ..core.chains import fibonacci_number
from ..exporters.jobs.chains import ChainOptions, run_chain
from .options import AsJson, Force, output_option, with_options

_SHOWN = 400  # the most letters that are printed
_SHOWN_JUMPS = 20
_DYING = 0.5  # a rule's leading eigenvalue is 0 if its word dies out, and otherwise at least 1


@with_options(ChainOptions)
def chain(
    rule: Annotated[str, Argument(help=declared(ChainOptions)["rule"].help)] = ChainOptions.rule,
    *,
    number: Annotated[
        int | None, Option(metavar="N", help="Print the Nth Fibonacci number instead of a chain.")
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        output_option(
            "FILE", "Also write the chain as JSON, or draw it as SVG, PNG, PDF, EPS or DXF."
        ),
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Make a chain of letters by substitution, or by projection from the square lattice."""
    if number is not None:
        print(fibonacci_number(number))
        return
    facts = run_chain(chosen(ChainOptions, given | {"rule": rule}), output, force)
    print(json.dumps(facts) if as_json else "\n".join(_report(facts, output)))


def _by_letter(values: dict[str, float] | None, reason: str = "") -> str:
    if values is None:
        return f"none, since {reason}"
    return ", ".join(f"{letter} {number:.9g}" for letter, number in values.items())


def _report(facts: dict[str, Any], output: Path | None) -> list[str]:
    word = facts["word"]
    lines = [
        word if len(word) <= _SHOWN else f"{word[:_SHOWN]}... (--json prints it all)",
        f"{counted(len(word), 'letter')}: {_by_letter(facts['counts'])}",
    ]
    if "matrix" in facts:
        dies = facts["eigenvalue"] < _DYING
        fate = "the word dies out" if dies else "the letters' shares keep cycling"
        uneven = "no lengths grow by one factor"
        lines += [
            f"Matrix: {facts['matrix']}, leading eigenvalue {facts['eigenvalue']:.9g}",
            f"Frequencies in the limit: {_by_letter(facts['frequencies'], fate)}",
            f"Interval lengths: {_by_letter(facts['lengths'], uneven)}",
        ]
    if jumps := facts.get("jumps"):
        places = ", ".join(map(str, jumps[:_SHOWN_JUMPS]))
        if len(jumps) > _SHOWN_JUMPS:
            places += ", ..."
        lines.append(f"{counted(len(jumps), 'phason jump')}, at vertex {places}")
    lines += [f"{subword}: {times:,}" for subword, times in facts["subwords"].items()]
    if output:
        lines.append(f"Wrote {output}")
    return lines
