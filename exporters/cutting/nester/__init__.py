"""Packing items into containers. It knows shapes, and nothing of tiles or cutters."""
