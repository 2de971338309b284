"""The sidebar's Quasitile tab."""

from . import general, tilings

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
    general.QUASITILE_PT_floor,
    general.QUASITILE_PT_surface,
    general.QUASITILE_PT_puzzle,
    general.QUASITILE_PT_output,
)
