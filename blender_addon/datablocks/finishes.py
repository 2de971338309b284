"""Procedural surfaces for tiles. They read the UVs, in metres, and the attribute ``random``.

The numbers are a matter of appearance.
"""

from collections.abc import Callable, Sequence
from typing import Any

from .nodes import Builder, output

Colour = Sequence[float]
"""Linear red, green and blue."""
Inputs = dict[str, Any]
"""The inputs of the Principled BSDF, by name."""


def _lightness(colour: Colour) -> float:
    """Return roughly how light a colour looks, from 0 to 1."""
    return float((0.21 * colour[0] + 0.72 * colour[1] + 0.07 * colour[2]) ** 0.5)


def _between(a: Colour, b: Colour, share: float) -> Colour:
    share = min(max(share, 0), 1)
    return [x + (y - x) * share for x, y in zip(a, b, strict=True)]


class _Surface(Builder):
    def __init__(self, tree: Any) -> None:
        super().__init__(tree)
        # A face has it in a mesh, and an instance or an object otherwise; the other reads 0.
        found = (
            self.add("ShaderNodeAttribute", attribute_name="random", attribute_type=kind)
            for kind in ("GEOMETRY", "INSTANCER")
        )
        self.random = self.math("ADD", *(output(node, 2) for node in found))
        uv = output(self.add("ShaderNodeTexCoord"), "UV")
        self.place = self.vectors("MULTIPLY_ADD", self.random, (0, 0, 37), uv)

    def noise(self, scale: Colour, detail: float = 2, rough: float = 0.5, warp: float = 0) -> Any:
        """Add a noise texture. ``scale`` is how many features a metre has, along each axis."""
        inputs = {"Scale": 1, "Detail": detail, "Roughness": rough, "Distortion": warp}
        return self.add(
            "ShaderNodeTexNoise", {"Vector": self.vectors("MULTIPLY", self.place, scale), **inputs}
        )

    def spread(self, value: Any, *bounds: float) -> Any:
        """Map a value from between the first two bounds to between the last two."""
        return self.add("ShaderNodeMapRange", dict(enumerate([value, *bounds])))

    def mix(self, share: Any, *colours: Any) -> Any:
        ends = [(*each, 1) if isinstance(each, list | tuple) else each for each in colours]
        return self.add("ShaderNodeMix", dict(enumerate([share, *ends])), data_type="RGBA")

    def varied(self, tone: Any, colour: Colour, by: float) -> Any:
        """Make a tone a little lighter or darker from tile to tile."""
        value = self.spread(self.random, 0, 1, 1 - by, 1 + by / 2)
        varied = self.add("ShaderNodeHueSaturation", {"Value": value, "Color": tone})
        # Write it as a multiple of a plain colour, which is all that the glTF exporter can take.
        base = [max(channel, 1e-3) for channel in colour]
        product = self.mix(1, self.vectors("DIVIDE", varied, base), base)
        product.blend_type = "MULTIPLY"
        return product

    def bump(self, height: Any, depth: float) -> Any:
        return self.add("ShaderNodeBump", {"Height": height, "Distance": depth, "Strength": 1})

    def veins(self, scale: Colour, width: float, strength: float) -> Any:
        """Draw lines where a rough noise crosses its middle value. They fade in and out."""
        ridge = self.math(
            "ABSOLUTE",
            self.math("SUBTRACT", self.noise(scale, detail=7, rough=0.58, warp=0.5), 0.5),
        )
        line = self.math("POWER", self.spread(ridge, 0, width, 1, 0), 3)
        return self.math(
            "MULTIPLY", line, self.spread(self.noise([1.7 * scale[0]] * 3), 0.35, 0.65, 0, strength)
        )


def _glazed(nodes: _Surface, colour: Colour, metre: float) -> Inputs:
    pooled = nodes.spread(nodes.noise((22, 22, 1), detail=4), 0.3, 0.7, 0, 1)
    tone = nodes.mix(pooled, [0.95 * c**1.2 for c in colour], _between(colour, (1, 1, 1), 0.02))
    ripples = nodes.bump(nodes.noise((24, 24, 1), detail=1), 0.0016 * metre)
    return {"Base Color": nodes.varied(tone, colour, 0.2), "Roughness": 0.06, "Normal": ripples}


def _marble(nodes: _Surface, colour: Colour, metre: float) -> Inputs:
    vein = (
        [0.22 * c for c in colour]
        if _lightness(colour) > 0.55
        else _between(colour, (0.9, 0.88, 0.82), 0.7)
    )
    clouds = nodes.spread(nodes.noise((7, 13, 1), detail=8, rough=0.7, warp=0.8), 0.4, 0.8, 0, 0.3)
    lines = nodes.math(
        "MAXIMUM",
        nodes.veins((3, 7, 1), width=0.04, strength=0.9),
        nodes.veins((11, 19, 2), width=0.035, strength=0.55),
    )
    tone = nodes.mix(lines, nodes.mix(clouds, list(colour), vein), vein)
    return {"Base Color": nodes.varied(tone, colour, 0.12), "Roughness": 0.16}


def _wood(nodes: _Surface, colour: Colour, metre: float) -> Inputs:
    """Make a wood between walnut and maple, which is as light as the colour."""
    light = _between((0.13, 0.055, 0.022), (0.62, 0.4, 0.19), 2.2 * (_lightness(colour) - 0.3))
    rings = nodes.math(
        "FRACT", nodes.math("MULTIPLY", nodes.noise((1.4, 13, 1), detail=1.5, rough=0.45), 22)
    )
    pores = nodes.spread(nodes.noise((18, 700, 1), detail=3), 0.45, 0.75, 0, 0.5)
    grain = nodes.math("MULTIPLY_ADD", nodes.math("POWER", rings, 2.5), 0.6, pores)
    tone = nodes.mix(grain, light, [c * k for c, k in zip(light, (0.42, 0.32, 0.26), strict=True)])
    return {
        "Base Color": nodes.varied(tone, light, 0.3),
        "Roughness": 0.36,
        "Normal": nodes.bump(pores, -0.00004 * metre),
    }


def _brass(nodes: _Surface, colour: Colour, metre: float) -> Inputs:
    """Make a metal between bronze and bright brass, which is as light as the colour."""
    bright = _between((0.36, 0.19, 0.07), (0.93, 0.62, 0.2), 2.4 * (_lightness(colour) - 0.3))
    brushed = nodes.noise((12, 1500, 1), detail=3)
    tarnish = nodes.spread(nodes.noise((16, 16, 1), detail=6, rough=0.65), 0.45, 0.8, 0, 0.6)
    tone = nodes.mix(tarnish, bright, [0.5 * c for c in bright])
    roughness = nodes.spread(brushed, 0.3, 0.7, 0.2, 0.36)
    beaten = nodes.bump(nodes.noise((14, 14, 1), detail=1), 0.003 * metre)
    return {
        "Normal": beaten,
        "Base Color": nodes.varied(tone, bright, 0.2),
        "Metallic": 1,
        "Roughness": roughness,
    }


FINISHES: dict[str, Callable[[_Surface, Colour, float], Inputs]] = {
    "glazed": _glazed,
    "marble": _marble,
    "wood": _wood,
    "brass": _brass,
}


def finished(tree: Any, shader: Any, finish: str, colour: Colour, metre: float) -> Builder:
    """Add the finish's nodes before the shader. ``metre`` is a metre in Blender's units."""
    nodes = _Surface(tree)
    nodes.feed(shader, FINISHES[finish](nodes, colour, metre))
    nodes.arrange()
    return nodes
