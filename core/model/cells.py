"""How the corners of a rhombohedron are numbered.

Corner i is corner 0 plus those of the three edges from there whose bits are set in i.
"""

from itertools import combinations

import numpy as np

BITS = np.array([[corner >> axis & 1 for axis in range(3)] for corner in range(8)])
"""(8, 3): which of the three edges lead to each corner."""
FACES = np.array(
    [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
)
"""(6, 4): each face's corners, counter-clockwise seen from outside."""
EDGES = np.array([(a, b) for a, b in combinations(range(8), 2) if (a ^ b).bit_count() == 1])
"""(12, 2): the corners at the ends of each edge."""
