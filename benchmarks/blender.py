"""From a change of setting to an evaluated mesh, beside Blender's own ``from_pydata``."""

from harness import measure, row, table, verdict

SETUP = """
import atexit, bpy, math
from quasitile import blender_addon
from quasitile.core import generate
blender_addon.register()
atexit.register(blender_addon.unregister)
bpy.ops.quasitile.add_tiling()
settings = bpy.context.object.quasitile
settings.method, radius = {method!r}, 510 * math.sqrt({tiles} / 1e6)
settings.extent = "RADIUS"
settings.output = {output!r}
if {flat}:
    settings.thickness = settings.gap = 0
"""
CHANGE = "settings.radius = radius; bpy.context.view_layer.update(); assert not settings.problem"
PEER_SETUP = """
settings.radius = radius
mesh = bpy.context.object.data
data = [v.co[:] for v in mesh.vertices], [], [face.vertices[:] for face in mesh.polygons]
"""

table("tiles", "method", "seconds", "of `from_pydata`'s time", "peak MB", "target")
for tiles, output, flat, limit in (
    (10_000, "MESH", False, 0.1),
    (100_000, "MESH", False, 1),
    (1_000_000, "MESH", True, 2),
    (100_000, "INSTANCES", False, 0.1),
    (1_000_000, "INSTANCES", False, 1),
):
    for method in ("inflation", "grid"):
        setup = SETUP.format(method=method, tiles=tiles, flat=flat, output=output)
        run = measure(CHANGE, setup)
        peer = measure("bpy.data.meshes.new('peer').from_pydata(*data)", setup + PEER_SETUP, 1)
        label = f"{tiles:,} {'flat' if flat else 'extruded, bevelled'}, {output.lower()}"
        target = verdict(f"{limit} s", run.seconds < limit)
        row(
            label,
            method,
            f"{run.seconds:.3f}",
            f"{run.seconds / peer.seconds:.2f}",
            f"{run.megabytes:.0f}",
            target,
        )
