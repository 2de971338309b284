"""Cookie and clay cutters, one for each kind of tile."""
