"""One reader for each format of drawing."""
