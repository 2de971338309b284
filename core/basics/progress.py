"""How long work reports its progress to the command line or to Blender, without knowing which."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting(listener: Listener) -> Iterator[None]:
    """Within this block, call ``listener(task, fraction done)`` as work proceeds."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def track(task: str, items: Collection[T]) -> Iterator[T]:
    """Yield the items, and tell the listener, if there is one, what fraction of them is done."""
    listener = _listener.get()
    for done, item in enumerate(items):
        if listener:
            listener(task, done / len(items))
        yield item
    if listener:
        listener(task, 1.0)
