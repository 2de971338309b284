"""What the page can ask for. Each answer takes JSON and returns JSON."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..core.basics.errors import QuasitileError
from ..core.basics.options import changed, chosen
from ..core.families import definitions, get_family
from ..exporters import RoomOptions, read_sides, read_substitution
from ..exporters.appearance.palette import PALETTES
from ..exporters.disk.json_files import read_fields
from ..exporters.geometry.polygons import roomiest
from ..exporters.geometry.sides.own import definition_of_sides, is_sides
from ..exporters.inputs.rooms.editing import Draft, Hole, traced
from ..exporters.inputs.rooms.reading import room_in, room_of
from ..exporters.inputs.rooms.room import Room
from ..exporters.inputs.rooms.sketch import MAX_BYTES
from ..exporters.inputs.rooms.typed import rectangle
from ..exporters.jobs.floor.earlier import read_earlier
from ..exporters.jobs.floor.laying.slivers import middle_of
from . import views
from .design import EXAMPLE, Json, design_of, draft_of, room_fields
from .form import fields, value_of
from .jobs import Jobs
from .reopening import reopened
from .uploads import Uploads, page_as_picture, plan_in
from .wording import PageLabels

_DRAIN = 100  # millimetres across, which is a common size


class Session:
    """One run of the designer. It writes only in its ``folder``."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.uploads = Uploads(folder)
        self.jobs = Jobs(folder)
        self.first_file: Json | None = None
        """The file that was named on the command line, if there was one."""
        self.answers: dict[str, Callable[[Json], Json]] = {
            "start": self.start,
            "families": self.families,
            "value": self.value,
            "size": self.size,
            "notes": self.notes,
            "plan": self.plan,
            "choose": self.choose,
            "scan": self.scan,
            "trace": self.trace,
            "wall": self.wall,
            "hole": self.hole,
            "reopen": self.reopen,
            "floor": self.floor,
            "search": self.search,
            "nest": self.nest,
            "progress": self.progress,
        }

    def labels(self, request: Json) -> PageLabels:
        return PageLabels(bool(request.get("inInches")), self.uploads.names)

    def upload(self, name: str, data: bytes) -> Json:
        key = self.uploads.add(name, data)
        upload = self.uploads[key]
        return {"key": key, "name": upload.name, "kind": upload.kind}

    def _found(self, room: Room, request: Json) -> Json:
        """Return a room that was typed or read, with the notes on how it was understood."""
        door = room.doors[0] if room.doors else None
        return {
            "room": room_fields(Draft.of(room.polygon), door),
            "centre": middle_of(room.polygon),
            "notes": self.labels(request).notes(room.notes),
            "isImperial": room.is_imperial,
        }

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
        """Return the room that some tape notes describe."""
        with tempfile.TemporaryDirectory(dir=self._folder) as folder:
            path = Path(folder, "notes.txt")
            path.write_text(request["text"], encoding="utf-8", errors="replace")
            try:
                room = room_in(path, RoomOptions(unit="in" if request["inInches"] else None))
            except QuasitileError as error:
                labels = PageLabels(request["inInches"], files={str(path): ""})
                return {"error": labels.fault(error)}
        return self._found(room, request)

    def plan(self, request: Json) -> Json:
        path = self.uploads[request["key"]].path
        return views.plan_view(plan_in(path, chosen(RoomOptions, request["reading"])))

    def choose(self, request: Json) -> Json:
        """Return the room round a ``point`` or with a ``number``, or else the only likely one."""
        path = self.uploads[request["key"]].path
        options = chosen(RoomOptions, request["reading"])
        plan = plan_in(path, options)
        point = request.get("point")
        inside = plan.own(point) if point else None
        options = changed(options, inside=inside, outline=request.get("number"))
        return self._found(room_of(plan, path, options), request)

    def scan(self, request: Json) -> Json:
        """Add a page of a PDF to the uploads, as a photo."""
        upload = self.uploads[request["key"]]
        picture = page_as_picture(upload.path, request["reading"].get("page", 1))
        return self.upload(upload.name, picture)

    def trace(self, request: Json) -> Json:
        """Return the room whose corners were clicked in a photo."""
        points = np.array(request["points"], dtype=float).reshape(-1, 2)
        draft = traced(points, request["wall"], request["length"], bool(request["isSquared"]))
        return self._found(Room(draft.polygon), request) | {"room": room_fields(draft)}

    def wall(self, request: Json) -> Json:
        """Return the room's corners once one wall has a new length."""
        draft = draft_of(request["room"]).with_wall(request["index"], request["length"])
        return {"corners": room_fields(draft)["corners"]}

    def hole(self, request: Json) -> Json:
        """Return a new drain, at the point that is farthest from the walls and the holes."""
        x, y = roomiest(draft_of(request["room"]).polygon).middle.round(-1).tolist()
        return {"hole": Hole((x, y), (_DRAIN,))._asdict()}

    def reopen(self, request: Json) -> Json:
        """Return an earlier floor's design, or the definition of a substitution or of curves."""
        path = self.uploads[request["key"]].path
        fields = read_fields(path)
        if is_sides(fields):
            sides = read_sides(path)
            return {
                "sides": definition_of_sides(sides),
                "kinds": len(get_family(sides.tiling).kinds),
            }
        if definitions.is_definition(fields):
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
