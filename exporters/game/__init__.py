"""The game as a file, a picture, text and surfaces."""
