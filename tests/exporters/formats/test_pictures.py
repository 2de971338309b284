from xml.etree import ElementTree

import ezdxf
import pypdf

from quasitile.exporters.drawings.drawing import Drawing, Label
from quasitile.exporters.formats.output.staging import single_file
from quasitile.exporters.formats.writers import PICTURES, write_picture


def test_text_stays_text(tmp_path):
    text = '</text><script>&"(\\) %%d'
    for suffix in PICTURES:
        with single_file(tmp_path / f"t{suffix}") as stage:
            drawing = Drawing([Label(text + "\n0", (1, 1), 3)], (0, 0, 99, 9), text)
            write_picture(stage, f"t{suffix}", drawing)
    assert ElementTree.parse(tmp_path / "t.svg").find(".//{*}text").text == text + " 0"
    assert pypdf.PdfReader(tmp_path / "t.pdf").pages[0].extract_text().strip() == text + " 0"
    (label,) = ezdxf.readfile(tmp_path / "t.dxf").modelspace()
    assert label.dxf.text == text.replace("%", "%%%") + " 0"
