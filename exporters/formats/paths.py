"""A file's name as a program gave it."""

import os
from pathlib import Path

from ...core.checks import must_be
from ...core.errors import Mention


def path_of(what: str, value: object) -> Path:
    if not isinstance(value, str | bytes | os.PathLike) or "\0" in os.fsdecode(value):
        raise must_be(Mention(what), "a path", value)
    return Path(os.fsdecode(value))
