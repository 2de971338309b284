"""From the lines of a drawing to its rooms, as a person sees them.

Lengths here are in millimetres, and areas in square millimetres. None of the thresholds is derived.
Some are the sizes of things in ordinary buildings, and say which. Those marked as empirical were
chosen because they read the sample plans correctly, and a value nearby may serve as well.
"""
