"""The `%%bilex` cell magic."""

from __future__ import annotations

from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from ._answers import Error
from ._session import Session

USUAL_NAME = "bilex_session"


def register(shell: Any) -> None:
    def bilex(name: str, cell: str) -> None:
        """Runs each line of the cell in the session of this name, or else in `bilex_session`. An error stops it."""
        name = name.strip() or USUAL_NAME
        if not name.isidentifier():
            raise UsageError("%%bilex takes only the name of a session; the lines to run come below it")
        if name not in shell.user_ns:
            shell.user_ns[name] = Session()
        session = shell.user_ns[name]
        if not isinstance(session, Session):
            raise UsageError(f"{name} is not a bilex.Session")
        for line in cell.replace("\\\n", " ").splitlines():
            try:
                answer = session.run(line)
            except Error as error:
                raise UsageError(f"in `{line.strip()}`: {error}") from None
            if str(answer):
                display(answer)

    shell.register_magic_function(bilex, "cell")
