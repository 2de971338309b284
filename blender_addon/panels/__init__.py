"""The sidebar's Quasitile tab."""

from . import floors, general, tilings

CLASSES = (
    general.QUASITILE_PT_main,
    tilings.QUASITILE_PT_tiling,
    tilings.QUASITILE_PT_ball,
    tilings.QUASITILE_PT_inflation,
    tilings.QUASITILE_PT_projection,
    tilings.QUASITILE_PT_space,
    tilings.QUASITILE_PT_look,
    tilings.QUASITILE_PT_cells,
    tilings.QUASITILE_PT_chain,
    tilings.QUASITILE_PT_cubes,
    floors.QUASITILE_PT_floor,
    floors.QUASITILE_PT_floor_shape,
    floors.QUASITILE_PT_floor_colours,
    floors.QUASITILE_PT_floor_placement,
    floors.QUASITILE_PT_floor_walls,
    floors.QUASITILE_PT_tiled_surface,
    general.QUASITILE_PT_surface,
    general.QUASITILE_PT_puzzle,
    general.QUASITILE_PT_output,
)
