"""From a tape measure or a drawing to the room to be tiled.

A reader (``corners``, ``dxf`` or ``svg``) makes a ``sketch`` of loose lines, ``tracing`` closes
them into rings, and ``survey`` nests the rings and chooses the room. ``typed`` needs no file.
"""
