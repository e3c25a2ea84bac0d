"""The `bilex --serve` process behind a session."""

from __future__ import annotations

import contextlib
import json
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import metadata
from pathlib import Path
from typing import Any

from ._answers import Error

# A Ctrl-C at the terminal must reach only Python, which passes it on as a request.
APART: dict[str, Any]
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"start_new_session": True}


def find_program() -> str:
    """The one that was installed with this package, whether or not it is on the PATH."""
    with contextlib.suppress(metadata.PackageNotFoundError):
        for file in metadata.files("bilex") or []:
            if file.name in ("bilex", "bilex.exe") and Path(str(file.locate())).is_file():
                return str(file.locate())
    # `pip install --target` records a path that does not lead to it.
    found = shutil.which("bilex", path=Path(__file__).parents[1] / "bin") or shutil.which("bilex")
    if found is None:
        raise Error({"kind": "io", "message": "the bilex program was not found", "hint": "install the package again"})
    return found


class Process:
    def __init__(self) -> None:
        self.child = subprocess.Popen(
            [find_program(), "--serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, **APART
        )
        # KeyboardInterrupt is raised only in the main thread, so it cannot cut an exchange in two.
        self.worker = ThreadPoolExecutor(1, "bilex")
        self.writing = threading.Lock()

    def send(self, request: dict[str, Any]) -> None:
        assert self.child.stdin
        # If the program has ended, reading its answer says so.
        with self.writing, contextlib.suppress(OSError, ValueError):
            self.child.stdin.write(json.dumps(request).encode() + b"\n")
            self.child.stdin.flush()

    def exchange(self, request: dict[str, Any]) -> bytes:
        assert self.child.stdout
        self.send(request)
        return self.child.stdout.readline()

    def ask(self, line: str, display: bool) -> dict[str, Any]:
        answer = b""
        if self.child.poll() is None:
            pending = self.worker.submit(self.exchange, {"line": line, "display": display})
            try:
                answer = pending.result()
            except BaseException:
                while not pending.done():
                    self.send({"interrupt": True})
                    wait([pending], timeout=0.05)
                raise
        if not answer.endswith(b"\n"):
            raise Error(
                {"kind": "io", "message": "this session has ended", "hint": "begin another with bilex.Session()"}
            )
        return json.loads(answer)

    def close(self) -> None:
        self.child.kill()
        self.child.wait()
        self.worker.shutdown(wait=False)
        for pipe in (self.child.stdin, self.child.stdout):
            with contextlib.suppress(OSError):
                assert pipe
                pipe.close()
