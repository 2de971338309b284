"""The names of files, and reading JSON from them."""
