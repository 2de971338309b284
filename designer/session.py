"""What the page can ask for. Each answer takes JSON and gives JSON."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..core.basics.errors import QuasitileError
from ..core.basics.options import changed, chosen
from ..core.families import definitions
from ..exporters import RoomOptions, read_substitution
from ..exporters.appearance.palette import PALETTES
from ..exporters.formats.tiling_json import read_fields
from ..exporters.geometry.polygons import roomiest
from ..exporters.inputs.rooms.editing import Hole, traced
from ..exporters.inputs.rooms.reading import room_in, room_of
from ..exporters.inputs.rooms.room import Room
from ..exporters.inputs.rooms.sketch import MAX_BYTES
from ..exporters.inputs.rooms.typed import rectangle
from ..exporters.jobs.floor.earlier import read_earlier
from . import views
from .design import EXAMPLE, Json, design_of, draft_of, found, reopened, room_fields
from .form import Labels, fields, value_of
from .jobs import Jobs
from .uploads import Uploads, page_as_picture, plan_in


class Session:
    """It writes only in its ``folder``."""

    def __init__(self, folder: Path) -> None:
        self._folder, self.uploads, self.jobs = folder, Uploads(folder), Jobs(folder)
        self.first_file: Json | None = None
        """The one that the command named."""
        own = (self.start, self.families, self.value, self.size, self.notes, self.plan, self.choose)
        more = (
            self.scan,
            self.trace,
            self.wall,
            self.hole,
            self.reopen,
            self.floor,
            self.search,
            self.nest,
            self.progress,
        )
        self.answers: dict[str, Callable[[Json], Json]] = {f.__name__: f for f in (*own, *more)}

    def labels(self, request: Json) -> Labels:
        return Labels(bool(request.get("inInches")), self.uploads.names)

    def upload(self, name: str, data: bytes) -> Json:
        upload = self.uploads[key := self.uploads.add(name, data)]
        return {"key": key, "name": upload.name, "kind": upload.kind}

    def _found(self, room: Room, request: Json) -> Json:
        return found(room, [self.labels(request).phrase(note) for note in room.notes])

    def start(self, request: Json) -> Json:
        return {
            "fields": fields(),
            "example": EXAMPLE,
            "palettes": PALETTES,
            "file": self.first_file,
            "mostBytes": MAX_BYTES,
        }

    def families(self, request: Json) -> Json:
        return {"families": views.families()}

    def value(self, request: Json) -> Json:
        return {"value": value_of(request["name"], request["text"], request["inInches"])}

    def size(self, request: Json) -> Json:
        try:
            room = rectangle(request["text"], "in" if request["inInches"] else None)
        except QuasitileError as error:  # Only a plan has a field for its unit.
            mends = [mend for mend in error.mends if not mend.mentions]
            raise QuasitileError(error.cause, *mends) from error
        return self._found(room, request)

    def notes(self, request: Json) -> Json:
        with tempfile.TemporaryDirectory(dir=self._folder) as folder:
            (path := Path(folder, "notes.txt")).write_text(request["text"], "utf-8", "replace")
            try:
                room = room_in(path, RoomOptions(unit="in" if request["inInches"] else None))
            except QuasitileError as error:
                return {"error": Labels(request["inInches"], {str(path): ""}).fault(error)}
        return self._found(room, request)

    def plan(self, request: Json) -> Json:
        path = self.uploads[request["key"]].path
        return views.plan_view(plan_in(path, chosen(RoomOptions, request["reading"])))

    def choose(self, request: Json) -> Json:
        """The room round a ``point`` or with a ``number``; with neither, the only likely one."""
        path, options = self.uploads[request["key"]].path, chosen(RoomOptions, request["reading"])
        plan, point = plan_in(path, options), request.get("point")
        options = changed(options, inside=point and plan.own(point), outline=request.get("number"))
        return self._found(room_of(plan, path, options), request)

    def scan(self, request: Json) -> Json:
        """A PDF's page as a photo."""
        upload = self.uploads[request["key"]]
        return self.upload(
            upload.name, page_as_picture(upload.path, request["reading"].get("page", 1))
        )

    def trace(self, request: Json) -> Json:
        points = np.array(request["points"], dtype=float).reshape(-1, 2)
        draft = traced(points, request["wall"], request["length"], bool(request["isSquared"]))
        return self._found(Room(draft.polygon), request) | {"room": room_fields(draft)}

    def wall(self, request: Json) -> Json:
        draft = draft_of(request["room"]).with_wall(request["index"], request["length"])
        return {"corners": room_fields(draft)["corners"]}

    def hole(self, request: Json) -> Json:
        """A new drain, where there is most room."""
        x, y = roomiest(draft_of(request["room"]).polygon).middle.round(-1).tolist()
        return {"hole": Hole((x, y), (100,))._asdict()}

    def reopen(self, request: Json) -> Json:
        """An earlier floor's design; or for a substitution, only its definition."""
        if definitions.is_definition(read_fields(path := self.uploads[request["key"]].path)):
            return {"substitution": definitions.definition_of(read_substitution(path))}
        return reopened(read_earlier(path))

    def floor(self, request: Json) -> Json:
        self.jobs.cancel()
        return views.floor_view(design_of(request))

    def search(self, request: Json) -> Json:
        return self.jobs.unless_overtaken(lambda: views.best_place(design_of(request)))

    def nest(self, request: Json) -> Json:
        return self.jobs.start(design_of(request), self.labels(request)).state

    def progress(self, request: Json) -> Json:
        job = self.jobs.latest
        return job.state if job and job.key == request["key"] else {"isCancelled": True}
