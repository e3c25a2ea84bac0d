from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError


def test_the_example_notebook_draws_its_pictures():
    notebook = nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=60).execute()
    pages = [output.data.get("text/html", "") for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<svg" in page for page in pages) >= 4 and sum("<iframe" in page for page in pages) == 1


def test_a_cell_stops_at_an_error():
    cells = [nbformat.v4.new_code_cell(source) for source in ["import bilex", "%%bilex\nS -> 'a'\n:shwo\n:show"]]
    with pytest.raises(CellExecutionError, match="did you mean :show"):
        NotebookClient(nbformat.v4.new_notebook(cells=cells), timeout=60).execute()
