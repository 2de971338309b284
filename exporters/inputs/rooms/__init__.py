"""From a tape measure or a drawing to the room to be tiled."""
