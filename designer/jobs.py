"""Nesting a design and writing its files, in the background. A newer job cancels an older one."""

import secrets
import shutil
import threading
import traceback
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from ..core.basics.errors import QuasitileError
from ..core.basics.notes import Note
from ..core.basics.progress import reporting
from ..exporters.inputs.rooms.typed import checked_room
from ..exporters.jobs.floor.cutting import planned
from ..exporters.jobs.floor.unused import unused_in
from ..exporters.jobs.unused import given_in
from .command import typed_again
from .design import Design, Json, without_idle_picks
from .views import cut_view
from .wording import PageLabels


class Cancelled(Exception):
    """This stops work whose result the page no longer wants."""


def _cautions(notes: Iterable[Note]) -> list[Note]:
    """Return the warnings and the doubts."""
    return [note for note in notes if note.is_caution]


def _pack(folder: Path, target: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(folder).as_posix())


class Job:
    def __init__(self, design: Design, folder: Path, labels: PageLabels) -> None:
        self.key = secrets.token_hex(8)
        self.is_cancelled = False
        self.folder = folder / self.key
        self.archive = self.folder / "floor.zip"
        self.state: Json = {"key": self.key, "task": "Laying out", "done": 0.0}
        """It gains ``cut`` and then ``download``, or else ``error`` or ``isCancelled``."""
        self.thread = threading.Thread(target=self._run, args=(design, labels), daemon=True)
        self.thread.start()

    def _publish(self, **news: object) -> None:
        # The state is replaced and never changed, since another thread may be sending it.
        self.state = self.state | news

    def _progress(self, task: str, done: float) -> None:
        if self.is_cancelled:
            raise Cancelled
        self._publish(task=task, done=done)

    def _work(self, design: Design, labels: PageLabels) -> None:
        from ..exporters.jobs.floor.job import files_in, write_planned

        files = self.folder / "floor"
        files.mkdir(parents=True)
        design = without_idle_picks(design)
        room, command = typed_again(design, files)
        cut = design.options.for_machine(design.cut)
        floor = planned(checked_room(room.polygon), design.options, cut, None)
        self._publish(cut=cut_view(floor, cut, labels))
        notes = [*_cautions(room.notes), *unused_in(floor, given_in(design.options, design.cut))]
        record = write_planned(files, floor, cut, notes=notes, shown_as=Path())
        (files / "command.txt").write_text(command + "\n", encoding="utf-8")
        self._progress("Packing", 1)
        _pack(files, self.archive)
        download = {
            "files": files_in(record),
            "command": command,
            "notes": labels.notes(_cautions(record.notes)),
        }
        self._publish(download=download)

    def _run(self, design: Design, labels: PageLabels) -> None:
        try:
            with reporting(self._progress):
                self._work(design, labels)
        except Cancelled:
            self._publish(isCancelled=True)
        except QuasitileError as error:
            self._publish(error=labels.fault(error))
        except Exception as error:  # The page must be told, or it would wait for ever.
            traceback.print_exc()
            failure = QuasitileError(f"The files could not be made: {error}")
            self._publish(error=labels.fault(failure))
        if "download" not in self.state:
            shutil.rmtree(self.folder, ignore_errors=True)


class Jobs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._newest_search = 0
        self.latest: Job | None = None

    def cancel(self) -> None:
        """Stop any work that is under way. A job that is finished stays."""
        self._newest_search += 1
        if self.latest:
            self.latest.is_cancelled = True

    def start(self, design: Design, labels: PageLabels) -> Job:
        if older := self.latest:
            older.is_cancelled = True
            if not older.thread.is_alive():
                shutil.rmtree(older.folder, ignore_errors=True)
        self.latest = Job(design, self._folder, labels)
        return self.latest

    def unless_overtaken(self, search: Callable[[], Json]) -> Json:
        """Run a search in this thread, but give up when anything newer is asked for."""
        number = self._newest_search + 1
        self._newest_search = number

        def check(*_: object) -> None:
            if self._newest_search != number:
                raise Cancelled

        try:
            with reporting(check):
                return search()
        except Cancelled:
            return {"isCancelled": True}
