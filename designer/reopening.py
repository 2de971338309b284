"""An earlier ``floor.json`` as a design that the page can go on with."""

from ..core.basics.errors import QuasitileError
from ..core.basics.options import Role, changed, data_of, values_of, with_roles
from ..core.model.tiling import Tiling
from ..exporters import CutOptions, FloorOptions
from ..exporters.appearance.colouring import parse_shares
from ..exporters.appearance.palette import parse_palette
from ..exporters.inputs.rooms.editing import Draft
from ..exporters.jobs.floor.earlier import Earlier, as_one_stage
from ..exporters.jobs.floor.laying.clipping import clipped_to
from ..exporters.jobs.floor.laying.materials import materials_of
from .design import Json, room_fields


def _colours_of(tiling: Tiling, options: FloorOptions) -> list[str]:
    return [material.colour for material in materials_of(tiling, options, {}).known]


def _settings(options: FloorOptions, cut: CutOptions) -> Json:
    """Return the options that the page must set to give this floor again.

    The record has a value for every option, and does not say which of them were given. A value is
    set unless this floor's own family and machine would give it anyway. So a saw keeps a kerf of
    0.2, and a default that has no effect is never passed on as if the user had asked for it.
    """
    of_family = {name: getattr(options, name) for name in with_roles(FloorOptions, Role.FAMILY)}
    implied = values_of(FloorOptions(**of_family)) | values_of(options.for_machine(CutOptions()))
    recorded = data_of(options) | values_of(cut)
    return {
        name: value
        for name, value in recorded.items()
        if value is not None and (name in of_family or value != implied[name])
    }


def _options_for_the_page(earlier: Earlier, options: FloorOptions, colour_count: int) -> Json:
    """Return the design's ``options``. It holds the colours, the door and the unit elsewhere."""
    rest = changed(options, palette=None, shares=None, pick=(), door=None, measures=None)
    if not options.notched:
        rest = changed(rest, notch=FloorOptions.notch)  # To give a shape would ask for notches.
    settings = _settings(rest, changed(earlier.cut, by_kind=False))
    if options.colour is None and colour_count > 1:
        settings["colour"] = "kind" if len(options.family.kinds) > 1 else "orientation"
    if earlier.options.stage == "field":
        settings["stage"] = "field"
    return settings


def reopened(earlier: Earlier) -> Json:
    """Return the design that gives this floor."""
    if earlier.cut.by_kind and earlier.options.colour is None:
        # Sheets by kind are materials by kind, which is how the page offers them.
        earlier = earlier._replace(options=changed(earlier.options, colour="kind"))
    options = as_one_stage(earlier)
    tiling = clipped_to(earlier.room, options).tiling
    unpicked = _colours_of(tiling, changed(options, pick=()))
    palette = list(parse_palette(options.palette)) if options.palette else unpicked
    only_picked = [colour for colour in _colours_of(tiling, options) if colour not in palette]
    if only_picked and options.colour not in (None, "kind", "random"):
        raise QuasitileError(
            "The designer cannot open this floor, because some picked tiles have colours that are "
            "not in its palette",
            "repeat it in a terminal with quasitile floor --like",
        )
    colours = palette + only_picked
    shares = list(parse_shares(options.shares)) if options.shares else [1.0 for _ in palette]
    picks = []
    for pick in options.pick:
        x, y, colour = pick.split(",")
        picks.append((float(x), float(y), colours.index(parse_palette(colour)[0])))
    return {
        "room": room_fields(Draft.of(earlier.room), options.door),
        "options": _options_for_the_page(earlier, options, len(unpicked)),
        "colours": colours,
        "shares": shares + [0 for _ in only_picked],
        "picks": picks,
        "inInches": options.measures == "inches",
    }
