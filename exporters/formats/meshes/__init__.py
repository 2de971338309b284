"""Writers that take a binary stream and placed meshes, and know nothing of tilings."""
