import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="its caps need Unix")
def test_random_options_and_damaged_input_end_well():
    script = Path(__file__).parents[1] / "scripts/fuzz.py"
    done = subprocess.run([sys.executable, script, "12"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" valid: ") == 12 and done.stdout.count(" refused: ") >= 9
