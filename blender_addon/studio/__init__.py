"""A studio for one object: a backdrop, light, and a camera that frames it.

It is made once. After that it is the user's, and only its camera and backdrop are moved.
"""

from .obstacles import enclosing, is_from_startup, startup_cube_round
from .setting_up import build, exists, follow, reframe
from .subject import best_view

__all__ = [
    "best_view",
    "build",
    "enclosing",
    "exists",
    "follow",
    "is_from_startup",
    "reframe",
    "startup_cube_round",
]
