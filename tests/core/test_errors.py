"""Errors carry their options, and leave the wording to the front."""

import ast
import re
from inspect import signature
from pathlib import Path
from string import Formatter

import pytest

from quasitile.cli.app import COMMANDS
from quasitile.core import QuasitileError
from quasitile.core.basics.errors import Mention, Phrase, Wording, about_file

ROOT = Path(__file__).parents[2]


class OnlyEdge(Wording):
    def offers(self, name):
        return name == "edge"

    def option(self, mention):
        return mention.name.upper()


def test_a_front_words_the_options_and_drops_the_mends_that_it_lacks():
    with pytest.raises(QuasitileError) as refusal, about_file("{edge} --edge.dxf"):
        raise QuasitileError(
            Phrase("{!r} is too large", "{sheet}"),
            Phrase("lower {edge}"),
            Phrase("use {sheet}", sheet=(9, 6)),
        )
    error, cause = refusal.value, "{edge} --edge.dxf: '{sheet}' is too large"
    assert error.mentions == [Mention("edge"), Mention("sheet", (9, 6))]
    assert str(error) == f"{cause}; lower `edge`, or use `sheet=(9, 6)`."
    assert OnlyEdge().error(error) == f"{cause}; lower EDGE."


def test_no_message_spells_a_flag_or_mentions_an_option_that_does_not_exist():
    known = {"walls", *(n for c in COMMANDS.values() for n in signature(c).parameters)}
    mentioned = set()
    for path in [*ROOT.glob("core/**/*.py"), *ROOT.glob("exporters/**/*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and node not in docstrings:
                assert not re.search(r"(?<![!-])--[a-z]| -o\b", str(node.value)), path
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Phrase":
                # A template that is built at run time could take a user's braces for options.
                assert isinstance(node.args[0], ast.Constant), path
                mentioned |= {name for _, name, *_ in Formatter().parse(node.args[0].value) if name}
    assert len(mentioned) > 20 and mentioned <= known
