import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.tilings import assert_disc

from quasitile.core import QuasitileError, generate
from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import Style, read_tiling, write_tiling
from quasitile.exporters.formats.tiling_json import from_fields


def plain_fields(tiling, factor=1, offset=0):
    """Only what another program is bound to write."""
    points = tiling.vertices @ np.array([1, 1j]) * factor + offset
    return {
        "format": "quasitile-tiling",
        "version": 1,
        "tiling": tiling.family.name,
        "vertices": np.column_stack([points.real, points.imag]).tolist(),
        "tiles": tiling.tiles.tolist(),
        "kinds": [tiling.family.kinds[kind] for kind in tiling.kinds],
    }


@pytest.mark.parametrize(
    "settings",
    [
        *({"name": name, "radius": 5} for name in PLANE_NAMES),
        {"name": "penrose", "steps": 3},
        {"name": "hat", "ratio": "1/√3", "steps": 2},
        {"name": "penrose", "flips": 50, "radius": 4},
        {"name": "penrose", "seed": 4, "centre": (1e6, -1e6), "radius": 4},
        {"name": "multigrid", "directions": 30, "radius": 5},
        {"name": "ammann-beenker", "method": "projection", "steps": 8},
    ],
)
@pytest.mark.parametrize("edge", [None, 30])
def test_our_own_files_come_back_whole(tmp_path, settings, edge):
    tiling = generate(**settings)
    write_tiling(tmp_path / "t.json", tiling, Style(edge=edge))
    back = read_tiling(tmp_path / "t.json")
    assert back.family is tiling.family and back.shifts == tiling.shifts
    for field in (
        "coords",
        "tiles",
        "kinds",
        "orientations",
        "parents",
        "edges",
        "roles",
        "periods",
    ):
        assert np.array_equal(getattr(back, field), getattr(tiling, field)), field
    saved = json.loads((tmp_path / "t.json").read_text())
    assert np.allclose(saved["vertices"], tiling.vertices * (edge or 1), rtol=0, atol=1e-6)


@given(st.sampled_from(PLANE_NAMES), st.floats(-3, 4), st.floats(0, 7), st.integers(0, 9))
def test_plain_files_load_at_any_scale_and_rotation(name, power, angle, seed):
    tiling, scale = generate(name, radius=6), 10**power
    fields = plain_fields(tiling, scale * np.exp(1j * angle), scale * (40 - 3j))
    exact = np.array(fields["vertices"])
    noise = np.random.default_rng(seed).uniform(-1e-4, 1e-4, exact.shape) * scale
    back, edge, _ = from_fields(fields | {"vertices": (exact + noise).tolist()})
    assert_disc(back)
    assert edge == pytest.approx(scale, rel=1e-3)
    assert np.allclose(back.polygons * edge, exact[tiling.tiles], rtol=0, atol=0.01 * scale)


def test_stale_exact_coordinates_do_not_override_edited_vertices(tmp_path):
    tiling = generate("penrose", radius=2)
    write_tiling(tmp_path / "t.json", tiling)
    fields = json.loads((tmp_path / "t.json").read_text()) | plain_fields(tiling, 1j)
    assert np.allclose(from_fields(fields)[0].polygons, np.array(fields["vertices"])[tiling.tiles])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_other_encodings(tmp_path, encoding):
    text = json.dumps(plain_fields(generate("penrose", steps=0)), indent=2).replace("\n", "\r\n")
    (tmp_path / "t.json").write_bytes(text.encode(encoding))
    assert len(read_tiling(tmp_path / "t.json")) == 5


GOOD = plain_fields(generate("penrose", steps=0, start="fat"))
SHIFTED = (np.array(GOOD["vertices"]) + 5).tolist()


def test_loosely_written_values():
    loose = {"version": 1.0, "tiles": np.array(GOOD["tiles"], float).tolist(), "kinds": [" Fat"]}
    assert from_fields(GOOD | loose)[0].counts == {"fat": 1, "thin": 0}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "quasitile-puzzle"}, "not a tiling"),
        ({"version": 2}, "newer"),
        ({"tiling": "pinwheel"}, "Unknown tiling"),
        ({"kinds": ["thin"]}, "not a thin"),
        ({"kinds": ["plump"]}, "fat or thin"),
        ({"kinds": []}, "one kind for each"),
        ({"tiles": [[0, 1, 2, 9]]}, "vertex 9"),
        ({"tiles": [[0, 1, 2]]}, "join half tiles"),
        ({"tiles": [[0, 1]]}, "lists of 4"),
        ({"kinds": ["rhomb"], "tiling": "ammann-beenker"}, "not a rhomb"),
        ({"vertices": [[0, 0]] * 4}, "not a fat"),
        ({"vertices": [[float("nan"), 0]] * 4}, "numbers"),
        (
            {
                "vertices": GOOD["vertices"] + SHIFTED,
                "tiles": [[0, 1, 2, 3], [4, 5, 6, 7]],
                "kinds": ["fat", "fat"],
            },
            "do not join",
        ),
    ],
)
def test_damage_is_named(change, cause):
    with pytest.raises(QuasitileError, match=cause):
        from_fields(GOOD | change)


@pytest.mark.parametrize(
    "content", [b"", b'{"format": "quasi', b"\xff\xfe\xfd", b"[" * 10**6], ids=len
)
def test_what_is_not_json(tmp_path, content):
    (tmp_path / "t.json").write_bytes(content)
    with pytest.raises(QuasitileError, match="damaged"):
        read_tiling(tmp_path / "t.json")


def test_rows_are_as_long_as_their_tiles_have_corners(tmp_path):
    write_tiling(tmp_path / "t.json", generate("penrose-p1", radius=8))
    saved = json.loads((tmp_path / "t.json").read_text())
    lengths = {
        (kind[:4], len(row)) for kind, row in zip(saved["kinds"], saved["tiles"], strict=True)
    }
    assert lengths == {("pent", 5), ("star", 10), ("boat", 7), ("diam", 4)}


@pytest.mark.parametrize("name", ["hat", "spectre", "chair", "kite-dart", "socolar"])
def test_tiles_with_y_down_and_corners_of_their_own_come_back(name):
    tiling = generate(name, radius=7)
    rings = [
        ring[:n] for ring, n in zip(tiling.polygons * (9, -9), tiling.corner_counts, strict=True)
    ]
    stops = np.cumsum(tiling.corner_counts).tolist()
    fields = plain_fields(tiling) | {
        "vertices": np.concatenate([np.roll(r, k, axis=0) for k, r in enumerate(rings)])
        .round(3)
        .tolist(),
        "tiles": [[*range(a, b)] for a, b in zip([0, *stops], stops, strict=False)],
    }
    back = from_fields(fields).tiling
    assert_disc(back)
    assert back.counts == tiling.counts and len(back.vertices) == len(tiling.vertices)
    assert np.array_equal(back.neighbours, tiling.neighbours)


def test_tiles_whose_marks_cannot_be_told_are_refused():
    fields = plain_fields(generate("ammann-beenker", radius=2))
    fields["tiles"] = [row[1:] + row[:1] for row in fields["tiles"]]
    with pytest.raises(QuasitileError, match="marks or rules that their shapes do not show"):
        from_fields(fields)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"tiles": {"a": 1, "a": 2}}', "t.json: An object has the field 'a' twice"),
        (b'{"comment": "caf\xe9"}', "not UTF-8"),
        (b'{"a": 1\n  "b": 2}', "line 2, column 3"),
    ],
)
def test_slips_in_a_typed_file_are_named(tmp_path, content, cause):
    (tmp_path / "t.json").write_bytes(content)
    with pytest.raises(QuasitileError, match=cause):
        read_tiling(tmp_path / "t.json")
