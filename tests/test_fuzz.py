import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="its caps need Unix")
def test_random_options_and_damaged_input_end_well():
    tests = Path(__file__).parent
    program = "import fuzz, support.quick; support.quick.lessen_the_work(); exit(fuzz.main(12))"
    paths = {"PYTHONPATH": os.pathsep.join([str(tests), str(tests.parent / "scripts")])}
    done = subprocess.run(
        [sys.executable, "-P", "-c", program],
        env=os.environ | paths,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" valid: ") == 13 and done.stdout.count(" refused: ") >= 9
