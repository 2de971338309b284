"""A floor to cut and lay: its layout, its sheets, its plan and its bill of materials."""
