"""A mesh's attributes as arrays."""

from typing import Any, NamedTuple

import numpy as np
from bpy.types import Mesh
from numpy.typing import NDArray

# For each of Blender's types: the field that holds a value, and its type and shape in numpy.
_TYPES: dict[str, tuple[str, type, tuple[int, ...]]] = {
    "BOOLEAN": ("value", np.bool_, ()),
    "INT": ("value", np.int32, ()),
    "INT32_2D": ("value", np.int32, (2,)),
    "FLOAT": ("value", np.float32, ()),
    "FLOAT2": ("vector", np.float32, (2,)),
    "FLOAT_VECTOR": ("vector", np.float32, (3,)),
}


class Layer(NamedTuple):
    domain: str
    kind: str
    values: NDArray[Any]


def layer(domain: str, values: NDArray[Any]) -> Layer:
    # Blender copies an array quickly only into an attribute of exactly the same type.
    dtype = {"b": np.bool_, "f": np.float32}.get(values.dtype.kind, np.int32)
    kind = next(name for name, each in _TYPES.items() if each[1:] == (dtype, values.shape[1:]))
    return Layer(domain, kind, np.ascontiguousarray(values, dtype))


def write(mesh: Mesh, name: str, given: Layer) -> None:
    attributes: Any = mesh.attributes
    if len(given.values):
        attribute = attributes.get(name) or attributes.new(name, given.kind, given.domain)
        attribute.data.foreach_set(_TYPES[given.kind][0], given.values.ravel())


def read(mesh: Mesh, name: str) -> NDArray[Any] | None:
    """Return an attribute's values, or None if it is missing or of a type that we never write."""
    attribute: Any = mesh.attributes.get(name)
    if attribute is None or attribute.data_type not in _TYPES:
        return None
    field, dtype, shape = _TYPES[attribute.data_type]
    values: NDArray[Any] = np.empty((len(attribute.data), *shape), dtype)
    attribute.data.foreach_get(field, values.ravel())
    return values
