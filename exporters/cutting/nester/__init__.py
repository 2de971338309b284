"""Packing items into containers. It knows polygons, and nothing of tiles or cutters.

An item is a polygon of which some number are wanted, and a container is a rectangle. ``nesting`` is
the way in. ``patterns`` and ``strips`` find arrangements of the common items to repeat, and
``gaps`` fits others between them. ``dropping`` describes each item at a few angles by its
``profiles``, and ``search`` tries many ways to drop those onto a ``skyline``, freely or in
``lanes``.
"""
