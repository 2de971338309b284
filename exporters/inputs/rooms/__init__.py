"""From a tape measure or a drawing to the room to be tiled.

``notes`` and ``drawings`` each read a file into a ``sketch`` of lines and words. ``plans`` finds
the outlines in a sketch, and ``reading`` chooses the room among them. ``typed`` needs no file.
"""
