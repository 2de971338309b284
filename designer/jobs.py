"""Nesting a design and writing its files, in the background. A newer job cancels an older one."""

import json
import secrets
import shutil
import threading
import traceback
import zipfile
from collections.abc import Callable
from pathlib import Path

from shapely import Polygon

from ..core.basics.errors import QuasitileError
from ..core.basics.options import asked
from ..core.basics.progress import reporting
from ..core.families.definitions import definition_of
from ..exporters import RoomOptions
from ..exporters.inputs.flags import as_text, words_for
from ..exporters.inputs.rooms.reading import room_in
from ..exporters.inputs.rooms.typed import checked_room, rectangle, with_holes
from ..exporters.inputs.shells import as_command
from ..exporters.jobs.floor.cutting import planned
from .design import Design, Json
from .form import OPTIONS, Labels
from .views import cut_view

_ROOM = "room.txt"


class Cancelled(Exception):
    pass


def _typed_again(design: Design, folder: Path) -> tuple[Polygon, list[str]]:
    """The room as the command will read it, so that both write the same; and that command."""
    size, corners, holes = design.draft.as_typed()
    if size:
        room, words = rectangle(size), ["--room", size]
    else:
        (folder / _ROOM).write_text(str(corners), encoding="utf-8")
        room, words = room_in(folder / _ROOM, RoomOptions(unit="mm")), [_ROOM, "--unit", "mm"]
    if not isinstance(family := design.options.tiling, str):
        text = json.dumps(definition_of(family), indent=1)
        (folder / as_text(OPTIONS["tiling"], family)).write_text(text, encoding="utf-8")
    words += [word for hole in holes for word in ("--hole", hole)]
    for name, value in (asked(design.options) | asked(design.cut)).items():
        if value is not OPTIONS[name].default or not isinstance(value, bool):
            words += words_for(OPTIONS[name], value)
    return checked_room(with_holes(room, holes).polygon), [
        "quasitile",
        "floor",
        *words,
        "-o",
        "again",
    ]


class Job:
    def __init__(self, design: Design, folder: Path, labels: Labels) -> None:
        self.key, self.is_cancelled = secrets.token_hex(8), False
        self.folder = folder / self.key
        self.state: Json = {"key": self.key, "task": "Laying out", "done": 0.0}
        """It gains ``cut`` and then ``download``; or else ``error`` or ``isCancelled``."""
        self.thread = threading.Thread(target=self._run, args=(design, labels), daemon=True)
        self.thread.start()

    def _progress(self, task: str, done: float) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.state = self.state | {"task": task, "done": done}

    def _work(self, design: Design) -> None:
        from ..exporters.jobs.floor.job import files_in, write_planned

        (files := self.folder / "floor").mkdir(parents=True)
        room, words = _typed_again(design, files)
        cut = design.options.for_machine(design.cut)
        floor = planned(room, design.options, cut, None)
        self.state = self.state | {"cut": cut_view(floor, cut)}
        record = write_planned(files, floor, cut, shown_as=Path())
        (files / "command.txt").write_text(as_command(words) + "\n", encoding="utf-8")
        self._progress("Packing", 1)
        with zipfile.ZipFile(self.folder / "floor.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(filter(Path.is_file, files.rglob("*"))):
                archive.write(file, file.relative_to(files).as_posix())
        self.state = self.state | {
            "download": {"files": files_in(record), "command": as_command(words)}
        }

    def _run(self, design: Design, labels: Labels) -> None:
        try:
            with reporting(self._progress):
                self._work(design)
        except Cancelled:
            self.state = self.state | {"isCancelled": True}
        except QuasitileError as error:
            self.state = self.state | {"error": labels.fault(error)}
        except Exception as error:  # Or the page would wait for ever.
            traceback.print_exc()
            self.state = self.state | {
                "error": labels.fault(QuasitileError(f"That failed: {error}"))
            }
        if "download" not in self.state:
            shutil.rmtree(self.folder, ignore_errors=True)


class Jobs:
    def __init__(self, folder: Path) -> None:
        self._folder, self._searches = folder, 0
        self.latest: Job | None = None

    def cancel(self) -> None:
        """Any work that is under way. What is finished stays."""
        self._searches += 1
        if self.latest:
            self.latest.is_cancelled = True

    def start(self, design: Design, labels: Labels) -> Job:
        if older := self.latest:
            older.is_cancelled = True
            if not older.thread.is_alive():
                shutil.rmtree(older.folder, ignore_errors=True)
        self.latest = Job(design, self._folder, labels)
        return self.latest

    def unless_overtaken(self, work: Callable[[], Json]) -> Json:
        """Do it here and now, but give up when anything newer is asked for."""
        self._searches = own = self._searches + 1

        def check(*_: object) -> None:
            if self._searches != own:
                raise Cancelled

        try:
            with reporting(check):
                return work()
        except Cancelled:
            return {"isCancelled": True}
