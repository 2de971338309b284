"""Solids, as triangle meshes in millimetres."""
