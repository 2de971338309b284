"""Writers that take a binary stream and a ``Drawing``, and know nothing of tilings."""
