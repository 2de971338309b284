"""The cases that fuzz.py runs. Each takes a seeded generator and an empty folder."""
