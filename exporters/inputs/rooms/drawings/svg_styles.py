"""The styles of an SVG's elements: from attributes, style sheets and ``style``, in that order."""

import re
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element

import svgelements

from .canvas import FULL_CHANNEL, PATTERN_LIGHTNESS

Style = dict[str, str]

_INHERITED = {
    "fill",
    "fill-opacity",
    "stroke",
    "stroke-opacity",
    "stroke-width",
    "stroke-dasharray",
    "stroke-linecap",
    "visibility",
    "color",
    "font-size",
    "text-anchor",
    "marker",
    "marker-start",
    "marker-end",
}
_OWN = {"display", "opacity", "transform", "vector-effect"}


@lru_cache(maxsize=1024)
def _declared(text: str) -> Style:
    pairs = (part.partition(":") for part in re.sub(r"(?s)/\*.*?\*/", "", text).split(";"))
    found = {
        name.strip().lower(): value.replace("!important", "").strip() for name, _, value in pairs
    }
    return {name: value for name, value in found.items() if name in _INHERITED or name in _OWN}


def apply_style_sheets(root: Element) -> None:
    """Write the rules that match each element into its own ``style``."""
    sheets = [element.text or "" for element in root.iter() if element.tag.endswith("style")]
    if not sheets:
        return
    import cssselect2
    import tinycss2

    matcher = cssselect2.Matcher()
    for rule in tinycss2.parse_stylesheet(
        "\n".join(sheets), skip_comments=True, skip_whitespace=True
    ):
        if rule.type == "qualified-rule":
            # As in a browser, a rule with a selector that makes no sense is passed over.
            with suppress(cssselect2.SelectorError):
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, tinycss2.serialize(rule.content))
    for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
        if rules := [text for _, _, pseudo, text in matcher.match(wrapper) if not pseudo]:
            parts = ";".join([*rules, wrapper.etree_element.get("style", "")]).split(";")
            parts.sort(key=lambda part: "!important" in part)
            wrapper.etree_element.set("style", ";".join(parts))


def style_of(element: Element, outer: Style) -> Style:
    own = {
        name: value for name, value in element.attrib.items() if name in _INHERITED or name in _OWN
    }
    own |= _declared(element.get("style", ""))
    inherited = {name: value for name, value in outer.items() if name in _INHERITED}
    return inherited | {name: value.strip() for name, value in own.items() if value != "inherit"}


def is_clear(opacity: str) -> bool:
    return re.fullmatch(r"0*\.?0*%?", opacity) is not None and "0" in opacity


@lru_cache(maxsize=1024)
def _lightness(paint: str) -> float | None:
    if paint.lower() in ("none", "transparent"):
        return None
    if paint.startswith("url("):
        return PATTERN_LIGHTNESS
    colour = svgelements.Color(paint)
    if colour.value is None or colour.alpha == 0:
        return None
    return float(min(colour.red, colour.green, colour.blue) / FULL_CHANNEL)


def lightness(style: Style, part: str) -> float | None:
    """Return the lightness of the ``fill`` or ``stroke``, from 0 to 1; None if unpainted."""
    paint = style.get(part, "black" if part == "fill" else "none")
    paint = style.get("color", "black") if paint.lower() == "currentcolor" else paint
    return None if is_clear(style.get(f"{part}-opacity", "1")) else _lightness(paint)
