"""Working on tiles that exist: recognising them, choosing among them, and their diffraction."""
