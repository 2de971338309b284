"""Load 3MF files with Cura's own reader, and print the box of each part on a 200 mm bed.

Run it with the system's Python, which has Cura. Only the application round the reader is mocked.
"""

import json
import sys
from unittest.mock import MagicMock

from UM.Application import Application
from UM.Mesh.MeshFileHandler import MeshFileHandler
from UM.Scene.SceneNode import SceneNode
from UM.Scene.SceneNodeDecorator import SceneNodeDecorator

for name in ("CuraApplication", "Machines.ContainerTree", "Settings.ExtruderManager"):
    sys.modules[f"cura.{name}"] = MagicMock()
for name in ("BuildPlate", "ConvexHull", "SliceableObject", "ZOffset"):
    stand_in = {f"{name}Decorator": lambda *_: SceneNodeDecorator()}
    sys.modules[f"cura.Scene.{name}Decorator"] = MagicMock(**stand_in)
sys.modules["cura.Scene.CuraSceneNode"] = MagicMock(CuraSceneNode=SceneNode)
application = sys.modules["cura.CuraApplication"].CuraApplication.getInstance()
application.getGlobalContainerStack().getProperty.return_value = 200
Application.getInstance = lambda: application
sys.path.append("/usr/lib/cura/plugins/3MFReader")

from ThreeMFReader import ThreeMFReader  # noqa: E402


def boxes(path):
    for node in MeshFileHandler.readerRead(None, reader, path):
        # Cura has y up, and the origin in the middle of the bed.
        x, _, z = node.getMeshDataTransformed().getVertices().T
        yield [float(v) for v in (x.min() + 100, 100 - z.max(), x.max() + 100, 100 - z.min())]


reader = ThreeMFReader()
json.dump([list(boxes(path)) for path in sys.argv[1:]], sys.stdout)
