"""One module a file format. Writers take a binary stream and know nothing of tilings."""
