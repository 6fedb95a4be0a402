"""Tasks that misbehave, importable by worker processes."""

import ctypes
import faulthandler
import os
from dataclasses import dataclass
from pathlib import Path

from reportgen.release.engine.tasks import Task, writable


@dataclass(frozen=True)
class Doomed(Task):
    fate: str = ""

    label = "Testing"
    batch = 3

    def run(self, folders, prepared):
        writable(folders, f"{self.key.part}.txt").write_text("half")
        marker = Path(folders.site, "died")
        if self.fate == "crash":
            faulthandler.disable()
            ctypes.string_at(0)
        elif self.fate == "dies once" and not marker.exists():
            marker.touch()
            os._exit(9)
        elif self.fate == "bug":
            raise ZeroDivisionError("oops")
        elif self.fate == "reads standard input":
            return {"is null": os.path.samestat(os.fstat(0), Path(os.devnull).stat()) and not os.read(0, 1)}
        print("noise on standard output")
        writable(folders, f"{self.key.part}.txt").write_text("whole")
        return {}
