"""Aiming the studio's camera, and telling whether the user has moved it since."""

import math
from typing import Any

import numpy as np
from mathutils import Euler

from ...core.basics.arrays import Floats
from ..datablocks import keyframes
from .subject import Subject

_AIMED = "quasitile_aimed"
"""The camera keeps here the state in which we left it. These slices name the state's parts."""
_TURN = slice(0, 3)
_KEYFRAMES = slice(3, 4)
_EVERYTHING = slice(0, 7)

_FILL = 0.92  # The subject takes this share of the picture's width or height.
_LAG = 0.85  # The camera draws back a little less than a film's patch grows, so that it is felt.
# The tilts are in degrees from looking straight down.
_FLAT_TILT = 38
_TALL_TILT = 64
_WALL_TILT = 78
_ASIDE = 8  # The camera stands this many degrees to the left of the front.
# The camera sees from this many times nearer than the subject to this many times farther.
_NEAR_CLIP = 50
_FAR_CLIP = 200


def _state(camera: Any) -> list[float]:
    """Return the camera's turn, the checksum of its keyframes, and its place if it has no keys."""
    keys = keyframes.checksum(camera)
    place = (0, 0, 0) if keys else camera.location
    return [*camera.rotation_euler, float(keys), *place]


def _is_unchanged(camera: Any, part: slice) -> bool:
    if _AIMED not in camera:
        return False
    # The relative tolerance is tiny because a checksum is a large number that must match exactly.
    return bool(
        np.allclose(list(camera[_AIMED])[part], _state(camera)[part], rtol=1e-12, atol=1e-6)
    )


def is_as_we_left_it(camera: Any) -> bool:
    return _is_unchanged(camera, _EVERYTHING)


def has_users_keyframes(camera: Any) -> bool:
    return bool(keyframes.checksum(camera)) and not _is_unchanged(camera, _KEYFRAMES)


def _usual_turn(subject: Subject) -> Euler:
    """Return the direction to look from. The camera looks down more steeply on flat things."""
    if subject.view is not None and not subject.is_upright:
        return Euler((math.radians(subject.view[0]), 0, math.radians(subject.view[1])))
    tallness = min(subject.extent[2] / max(subject.extent[:2].max(), 1e-9), 1)
    tilt = _WALL_TILT if subject.is_upright else _FLAT_TILT + (_TALL_TILT - _FLAT_TILT) * tallness
    return Euler((math.radians(tilt), 0, subject.bearing - math.radians(_ASIDE)))


def _sensor_shares(render: Any) -> Floats:
    """Return the picture's width and height as shares of its longer side."""
    width = render.resolution_x * render.pixel_aspect_x
    height = render.resolution_y * render.pixel_aspect_y
    aspect = width / height
    return np.array([min(aspect, 1), min(1 / aspect, 1)])


def _nearest_place(seen: Floats, slopes: Floats) -> Floats:
    """Return the nearest place from which every point is in view, along the camera's own axes."""
    # Each side of the view is a plane, which slides in until it touches a point.
    high = (seen[:, :2] + seen[:, 2:] * slopes).max(axis=0)
    low = (seen[:, :2] - seen[:, 2:] * slopes).min(axis=0)
    back = ((high - low) / (2 * slopes)).max()
    return np.append((high + low) / 2, back)


def _move(camera: Any, place: Floats, subject: Subject) -> None:
    """Put the camera in its place, and for a film make it draw back to there."""
    middle = (subject.points.min(axis=0) + subject.points.max(axis=0)) / 2
    keyframes.clear(camera)
    camera.location = place
    for frame, size in subject.sizes:
        camera.location = middle + (place - middle) * size**_LAG
        camera.keyframe_insert("location", frame=frame)
    keyframes.ease(camera)


def _set_clipping(lens: Any, distance: float, subject: Subject, is_new: bool) -> None:
    """Make the lens see the whole subject. The range of an existing lens is only widened."""
    nearest = distance * min([1, *(size for _, size in subject.sizes)])
    start = nearest / _NEAR_CLIP
    end = distance * _FAR_CLIP
    lens.clip_start = start if is_new else min(lens.clip_start, start)
    lens.clip_end = end if is_new else max(lens.clip_end, end)


def aim(scene: Any, camera: Any, subject: Subject, is_new: bool) -> None:
    """Move the camera as near as it can be while it shows every point through its own lens."""
    is_turned = not is_new and not _is_unchanged(camera, _TURN)
    if not is_turned:
        camera.rotation_euler = _usual_turn(subject)
    lens = camera.data
    axes = np.array(camera.rotation_euler.to_matrix())
    seen = subject.points @ axes
    shares = _sensor_shares(scene.render)
    place = _nearest_place(seen, slopes=_FILL * lens.sensor_width / 2 / lens.lens * shares)
    if lens.type == "ORTHO":
        lens.ortho_scale = float((np.ptp(seen[:, :2], axis=0) / shares).max()) / _FILL
    _move(camera, axes @ place, subject)
    _set_clipping(lens, float(place[2] - seen[:, 2].mean()), subject, is_new)
    state = _state(camera)
    if is_turned:  # No turn matches this, so the user's turn stays on record as theirs.
        state[_TURN] = [np.inf] * 3
    camera[_AIMED] = state
    scene.frame_set(scene.frame_current)
