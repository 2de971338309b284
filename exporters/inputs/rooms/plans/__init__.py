"""From the lines of a drawing to its rooms, as a person sees them.

Lengths here are millimetres. The sizes that tell walls, doors and furniture apart are those of
ordinary buildings, not derived.
"""
