import pytest

from quasitile.exporters import RoomOptions
from quasitile.exporters.inputs.rooms.reading import room_in


@pytest.fixture
def understand(tmp_path):
    """Save text, bytes or an ezdxf document under a name, and read the room with its notes."""

    def understand(name, content, /, **options):
        if isinstance(content, str | bytes):
            (tmp_path / name).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        else:
            content.saveas(tmp_path / name, fmt=options.pop("fmt", "asc"))
        return room_in(tmp_path / name, RoomOptions(**options))

    return understand


@pytest.fixture
def read(understand):
    return lambda *arguments, **options: understand(*arguments, **options).polygon
