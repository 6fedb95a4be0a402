"""Python runs this at its start when the folder is on PYTHONPATH, which is how the tests guard their subprocesses."""

import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).parents[1] / "network_guard.py"))["install"](setattr)
