"""Errors in Blender's words: each option by the label that the user sees."""

from typing import Any

from ..core.basics.errors import Mention, Wording
from .options import FLOOR_SHARES, label_of
from .settings import Settings


def _labels(holder: Any) -> dict[str, str]:
    return {p.identifier: p.name.removesuffix(" (mm)") for p in holder.bl_rna.properties}


def _shown_for(settings: Settings) -> dict[str, str]:
    """The options that the panels offer for this kind of object."""
    everything = _labels(settings)
    everything["tiling"] = everything["family"]
    if settings.kind == "FLOOR":
        shared = {name: everything.get(name, label_of(name)) for name in FLOOR_SHARES}
        return shared | _labels(settings.floor)
    if settings.kind == "CHAIN":
        return _labels(settings.chain)
    if settings.kind == "GAME":
        return {name: everything[name] for name in ("edge", "thickness")}
    return everything


class Labels(Wording):
    """For an object's panels, and the dialog of the operator that is running on it."""

    def __init__(self, settings: Settings | None, operator: Any = None) -> None:
        self._labels = {} if settings is None else _shown_for(settings)
        self._labels |= {} if operator is None else _labels(operator.properties)

    def offers(self, name: str) -> bool:
        return name in self._labels

    def option(self, mention: Mention) -> str:
        name, value = mention
        label = self._labels.get(name, name.replace("_", " "))
        if value is None or isinstance(value, bool):
            return label + " turned off" * (value is False)
        parts = value if isinstance(value, tuple) else [value]
        return f"{label} " + " x ".join(
            f"{p:g}" if isinstance(p, float) else str(p).title() for p in parts
        )
