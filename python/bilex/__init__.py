"""A workbench for grammars. A `Session` runs the `bilex` program, and `%%bilex` runs a notebook's cell."""

from __future__ import annotations

import sys
from typing import Any

from ._answers import Answer, Error, Surprisal
from ._session import Session

__all__ = ["Answer", "Error", "Session", "Surprisal"]


def load_ipython_extension(shell: Any) -> None:
    """For `%load_ext bilex`. Importing the package in a notebook does the same."""
    from ._notebook import register

    register(shell)


if "IPython" in sys.modules and (_shell := sys.modules["IPython"].get_ipython()):
    load_ipython_extension(_shell)
