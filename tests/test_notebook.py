"""The notebook in examples/ runs in a real kernel, and shows what its text says."""

import sys
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parent.parent / "examples" / "from_function_to_plot.ipynb"


def test_the_notebook_goes_from_a_function_to_a_plot(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    kernel = AsyncKernelManager(transport="ipc", ip=str(tmp_path / "kernel"))
    kernel.kernel_spec.argv[0] = sys.executable  # whatever else is installed as python3
    client = NotebookClient(notebook, kernel, resources={"metadata": {"path": str(tmp_path)}})
    client.execute(cleanup_kc=True)
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    run, check, sweep, fit, models, plot = shown
    assert "89, 97]" in run["text/html"]
    assert "no difference" in check["text/html"]
    assert "gap-sieve" in sweep["text/html"]
    assert "steps grow faster" in fit["text/html"]
    assert "word operations" in models["text/html"]
    assert "image/png" in plot
