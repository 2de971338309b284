"""One module a format, and writing files safely."""
