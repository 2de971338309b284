"""Sizes of paper, upright, in millimetres."""

PAPERS = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4)}
"""Plans and booklets can be printed on these."""
STOCK_PAPERS = PAPERS | {"a5": (148.0, 210.0), "a2": (420.0, 594.0), "tabloid": (279.4, 431.8)}
"""Sheets to cut are sold in these sizes too."""
