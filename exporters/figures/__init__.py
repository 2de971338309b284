"""Tilings and chains as drawings. These need numpy alone."""
