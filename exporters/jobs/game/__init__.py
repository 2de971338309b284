"""The game as a file, a picture, text and a board in 3D."""
