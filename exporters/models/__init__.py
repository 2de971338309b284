"""Tilings and their constructions as polygon surfaces to look at. These need numpy alone."""
