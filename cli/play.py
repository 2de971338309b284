"""``quasitile play``."""

import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..core.basics.errors import Phrase, QuasitileError, counted
from ..core.game import Game, IllegalMove, Patch
from ..exporters.formats.writers import extension
from ..exporters.inputs.shells import as_command
from ..exporters.jobs.game import saving
from ..exporters.jobs.game.characters import in_characters
from ..exporters.jobs.game.picture import write_patch_picture
from ..exporters.jobs.puzzle.opening import patch_or_set
from .help import COMMON
from .options import Flags, Force, Unmarked, output_option

_ADDING = {
    "penrose": "fat 3        add a fat rhomb at edge 3, or with thin 3 a thin one",
    "kite-dart": "kite 3       add a kite at edge 3, or with dart 3 a dart",
}
_GOAL = (
    "Your goal is to grow the patch as large as you can. The arrows must match at every join, and "
    "the patch must stay able to go on for ever. You are told as soon as a move dooms it."
)
_HELP = """\
  {}; end with ! to insist
  remove 2     remove the tile that has edge 2
  hint [3]     the safe moves, at one edge or at all
  force [R]    lay the tiles that must follow, within R edges of the middle
  complete [R] fill a disc with one perfect continuation
  undo, redo, save [FILE], help, quit"""
_STYLES = {
    "line": "dim",
    "number": "bold green",
    "fat": "blue",
    "thin": "yellow",
    "kite": "blue",
    "dart": "yellow",
    "conflict": "bold red",
}

_ADD = re.compile(r"(?:a(?:dd)?\W*)?(f(?:at)?|t(?:hin)?|k(?:ite)?|d(?:art)?)[\s,]*(\d{1,9})\s*(!?)")
_REMOVE = re.compile(r"r(?:emove)?[\s,]*(\d{1,9})")
_WORD = re.compile(r"(hint|force|complete)\s*(\d{1,9}(?:\.\d+)?)?")

_FEWEST_COLUMNS, _FEWEST_ROWS = 20, 16  # A smaller drawing could not be read.
_ROWS_FOR_TEXT = 5  # These are kept free for the verdict and the prompt.


class _Table:
    """A game, with the files that follow it."""

    def __init__(self, game: Game, path: Path, picture: Path, force: bool) -> None:
        self.game = game
        self.path = path
        self.picture = picture
        self.force = force
        self.family = game.patch.family
        self.help = _HELP.format(_ADDING[self.family.name])
        self.refused: tuple[str, int] | None = None

    def show(self, ghosts: Patch | None = None, blamed: Sequence[int] = ()) -> None:
        """Draw and save the game. The ``blamed`` tiles get their numbers, as a conflict's do."""
        from rich.console import Console
        from rich.text import Text

        game = self.game
        columns, rows = shutil.get_terminal_size((100, 40))
        saving.save(self.path, game, self.force)
        console = Console(highlight=False, soft_wrap=True)
        unicode = console.encoding.startswith("utf")
        columns = max(columns, _FEWEST_COLUMNS)
        rows = max(rows - _ROWS_FOR_TEXT, _FEWEST_ROWS)
        for row in in_characters(
            game.patch, [*game.verdict.conflict, *blamed], columns, rows, unicode
        ):
            line = Text.assemble(*((letter, _STYLES.get(role, "")) for letter, role in row))
            line.rstrip()
            console.print(line)
        print(f"{counted(len(game.patch), 'tile')}. {game.verdict}")
        write_patch_picture(self.picture, game.patch, game.verdict, ghosts, self.force, blamed)

    def _hint(self, edge: int | None) -> None:
        if edge is not None:
            self.game.patch.side(edge)
        if not self.game.verdict.correct:
            print(f"No move is safe. {self.game.verdict} Undo, or remove tiles.")
            return
        safe = {n: kinds for n, kinds in self.game.safe_moves().items() if edge in (None, n)}
        first, second = self.family.kinds
        for kinds, label in (
            ([first], f"Only {first}"),
            ([second], f"Only {second}"),
            ([first, second], f"{first.capitalize()} or {second}"),
        ):
            if edges := [str(n) for n, found in safe.items() if found == kinds]:
                noun = "edge" if len(edges) == 1 else "edges"
                print(f"{label} is safe at {noun} {', '.join(edges)}")

    def _word(self, word: str, number: float | None) -> None:
        if word == "hint":
            self._hint(None if number is None else int(number))
        elif word == "complete":
            added = self.game.complete(number)
            self.show()
            print(f"Added {counted(added, 'tile')}.")
        else:
            added, distant = self.game.force(number)
            self.show(distant)
            print(f"Laid {counted(added, 'forced tile')}.")
            if distant:
                print(f"Further off, the picture shows {len(distant)} more in grey.")

    def _add(self, kind: str, edge: int, insist: bool) -> None:
        try:
            self.game.add(kind, edge, insist)
        except IllegalMove as error:
            self.refused = kind, edge
            self.show(blamed=error.tiles)
            print(f"{error} Add it anyway? [y/N]")
        else:
            self.show()

    def _save(self, name: str) -> None:
        """Save the game under this name, or in its own file if the name is empty."""
        path = self.path
        if name:
            path = Path(name if name.lower().endswith(".json") else f"{name}.json")
        saving.save(path, self.game, self.force)
        print(f"Saved {path}")

    def _command(self, line: str) -> None:
        text = line.lower()
        if match := _ADD.fullmatch(text):
            kind = next((k for k in self.family.kinds if k.startswith(match[1])), match[1])
            self._add(kind, int(match[2]), insist=bool(match[3]))
        elif match := _REMOVE.fullmatch(text):
            self.game.remove(int(match[1]))
            self.show()
        elif match := _WORD.fullmatch(text):
            self._word(match[1], float(match[2]) if match[2] else None)
        elif text in ("u", "undo"):
            self.game.undo()
            self.show()
        elif text == "redo":
            self.game.redo()
            self.show()
        elif text.split()[0] == "save":
            self._save(line[len("save") :].strip().strip("\"'"))
        elif text in ("h", "help", "?"):
            print(self.help)
        else:
            kind = self.family.kinds[0]
            raise QuasitileError(f"{line[:40]!r} is not a command. Try {kind} 1, or help.")

    def obey(self, line: str) -> None:
        """Carry out one line, which may answer the question about a move that was refused."""
        refused = self.refused
        self.refused = None
        if refused and line.lower() in ("y", "yes"):
            self._add(*refused, insist=True)
        elif refused and line.lower() in ("n", "no"):
            return
        elif line and not line.startswith("#"):
            self._command(line)


def _take_commands(table: _Table) -> None:
    """Obey what the player types, until they quit or their input ends."""
    if sys.stdin.isatty():
        with suppress(ImportError):
            import readline  # noqa: F401  # gives input() line editing
    with suppress(EOFError, KeyboardInterrupt):
        while True:
            line = input("> ").replace("\ufeff", "").strip()
            if line.lower() in ("q", "quit", "exit"):
                return
            if not sys.stdin.isatty():
                print(line)
            try:
                table.obey(line)
            except QuasitileError as error:
                print(Flags(play).error(error))


def _starting_game(patch: Path | None, tiling: str | None, unmarked: bool) -> saving.LoadedGame:
    if patch is None:
        return saving.LoadedGame(Game(Patch.single(tiling or "penrose")), resumed=False, notes=[])
    loaded = saving.load(patch, unmarked, patch_or_set)
    name = loaded.game.patch.family.name
    if tiling and tiling != name:
        raise QuasitileError(f"{patch} has {name} tiles", Phrase("leave out {tiling}"))
    return loaded


def play(
    patch: Annotated[
        Path | None,
        Argument(
            help="A saved game, a patch or the puzzle.json of a set to go on from. Without one, "
            "you start from one tile."
        ),
    ] = None,
    output: Annotated[
        Path | None, output_option("FILE", "The JSON file in which every move is saved.")
    ] = None,
    picture: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="The picture of the game, which is redrawn after every move.",
            show_default="a PNG beside the game",
            rich_help_panel=COMMON,
        ),
    ] = None,
    tiling: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The tiles of a new game. Choose penrose or kite-dart.",
            rich_help_panel=COMMON,
        ),
    ] = None,
    unmarked: Unmarked = False,
    force: Force = False,
) -> None:
    """Lay Penrose tiles by their arrows, and be told when the patch is doomed."""
    game, resumed, notes = _starting_game(patch, tiling, unmarked)
    name = game.patch.family.name
    for note in notes:
        print(note.line(Flags(play)))
    stem = Path(f"{name}-game")
    if patch:
        stem = patch / "puzzle-game" if patch.is_dir() else patch.with_name(f"{patch.stem}-game")
    # A saved game goes on in its own file. Any other patch is only read.
    path = output or (patch if patch and resumed else saving.unused_name(stem))
    extension(path, [".json"])
    # The file that it came from has just been read whole, so nothing in it can be lost.
    goes_on = bool(patch and resumed and path.exists() and path.samefile(patch))
    saving.save(path, game, force or goes_on, new=True)
    table = _Table(game, path, picture or path.with_suffix(".png"), force)
    table.show()
    print(_GOAL)
    print(f"Every move is saved in {path} and drawn in {table.picture}. Commands:\n{table.help}")
    _take_commands(table)
    try:
        saving.save(path, game, force)
    except QuasitileError:
        path = saving.unused_name(Path(tempfile.gettempdir(), stem.name))
        saving.save(path, game)
    # The command ends its line, so that no punctuation is copied with it.
    command = as_command(["quasitile", "play", str(path)])
    print(f"\nThe game is in {path}. Go on with: {command}")
