import json
from xml.etree import ElementTree

import pytest


def test_the_default_is_the_papers_chain(run):
    printed = run("chain", "--count", "LL", "--count", "LLL")
    assert printed.startswith("LSLLSLSLLSLLSLSLLSLSL\n") and "LL: 4\nLLL: 0" in printed
    assert "eigenvalue 1.61803399" in printed


def test_any_rule_as_json(run):
    facts = json.loads(
        run("chain", "α=αβ,β=α", "--start", "βα", "--steps", 2, "--subwords", 2, "--json")
    )
    assert (facts["word"], facts["subwords"]) == ("αβαβα", {"αβ": 2, "βα": 2})


def test_negative_fibonacci_numbers(run):
    assert run("chain", "--number", -8) == "-21\n"


@pytest.mark.parametrize("method", ["substitution", "recursion", "strip", "atomic", "klotz"])
def test_each_method_draws_its_word(run, tmp_path, method):
    word = run("chain", "--method", method, "-o", "c.svg").split()[0]
    labels = "".join(
        text.text for text in ElementTree.parse(tmp_path / "c.svg").iterfind(".//{*}text")
    )
    assert word.startswith("LSLLSLSLLSLLS") and word in labels
    run("chain", "--method", method, "-o", "c.json")
    assert len(json.loads((tmp_path / "c.json").read_text())["positions"]) == len(word) + 1


def test_each_jump_is_marked(run, tmp_path):
    jumps = json.loads(run("chain", "--phason", 0.5, "--json", "-o", "c.svg"))["jumps"]
    marks = ElementTree.parse(tmp_path / "c.svg").findall(".//{*}g[@fill='#d6336c']/{*}circle")
    assert len(marks) == 2 * len(jumps) > 0  # on the lattice and on the chain


@pytest.mark.parametrize(
    ("arguments", "cause"),
    {
        "--steps 99": "--steps 35",
        "--steps 30 -o c.png": "--steps 21",
        "--letters 5000 -o c.svg": "1 to 200",
        "thue-morse --method strip": "Only the Fibonacci",
        "--slope 0.5 --steps 3": "--steps does not apply",
        "a=<b> -o c.svg": "no rule",
    }.items(),
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused("chain", *arguments.split())
