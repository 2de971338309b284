"""Things to look at in 3D, as polygon meshes. These need numpy alone."""
