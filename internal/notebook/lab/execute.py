"""Runs one notebook headless: execute.py KERNEL NOTEBOOK RESULT.

Prints what the cells print, writes the executed notebook to RESULT, and if a
cell fails says which and exits with 1.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

COLOURS = re.compile(r"\x1b\[[0-9;]*m")
# All that GoNB does about a failed command is to print this, as a message of its own.
FAILED_COMMAND = re.compile(r"(\^C\n)?(exit status \d+|signal: .+)\n")
COMMAND = re.compile(r"^\s*(!|%%(bash|sh|script)\b)", re.MULTILINE)
# A command may print the same, so each bash logs its start and its status.
LOG_STATUS = """unset BASH_ENV
echo start >>"$DSFKIT_SHELL_LOG"
trap 'echo $? >>"$DSFKIT_SHELL_LOG"' EXIT
"""
PROGRESS_BAR = re.compile(r'<\w+ class="dsfkit-progress\b')
STATIC = os.environ.get("DSFKIT_STATIC") == "1"
FIRST_MINOR_WITH_IDS = 5


class CommandError(Exception):
    """A shell command in a cell failed."""


def watch_shells(folder: Path) -> Path:
    """Makes the shells that cells start write to a log, and returns its path."""
    script, log = folder / "bash_env", folder / "shell_log"
    script.write_text(LOG_STATUS)
    os.environ.update(BASH_ENV=str(script), DSFKIT_SHELL_LOG=str(log))
    return log


def shells_succeeded(log: Path) -> bool:
    """Says whether there were shells, and all ended with 0."""
    lines = log.read_text().split()
    return bool(lines) and lines.count("start") == lines.count("0")


def report(cell: nbformat.NotebookNode, shell_log: Path) -> None:
    """Prints a cell's text, and raises CommandError if a command in it failed."""
    command_failed = False
    for output in cell.get("outputs", []):
        if output.output_type == "stream":
            is_error = output.name == "stderr"
            print(output.text, end="", file=sys.stderr if is_error else sys.stdout, flush=True)
            is_failure = is_error and FAILED_COMMAND.fullmatch(output.text)
            if is_failure and COMMAND.search(cell.source):
                command_failed |= "signal" in output.text or not shells_succeeded(shell_log)
        elif output.output_type == "error" and not command_failed:
            print(COLOURS.sub("", "\n".join(output.traceback) or output.evalue), file=sys.stderr)
    if command_failed:
        raise CommandError


def settle(cell: nbformat.NotebookNode) -> None:
    """Takes from a cell's outputs what depends on how fast it ran."""
    outputs: list[nbformat.NotebookNode] = []
    for output in cell.get("outputs", []):
        if STATIC and PROGRESS_BAR.match(output.get("data", {}).get("text/html", "")):
            continue
        if output.output_type == "stream" and outputs and outputs[-1].get("name") == output.name:
            outputs[-1].text += output.text
        else:
            outputs.append(output)
    if cell.cell_type == "code":
        cell.outputs = outputs


def read_without_outputs(path: str) -> nbformat.NotebookNode:
    content = json.loads(Path(path).read_bytes())
    for number, cell in enumerate(content["cells"], start=1):
        cell.setdefault("metadata", {}).pop("execution", None)  # the times of an earlier run
        if content.get("nbformat_minor", 0) >= FIRST_MINOR_WITH_IDS:
            cell.setdefault("id", f"cell-{number}")  # else it would get a random one
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    notebook: nbformat.NotebookNode = nbformat.reads(json.dumps(content), as_version=4)
    return notebook


def main(kernel: str, path: str, result: str) -> int:
    notebook = read_without_outputs(path)
    client = NotebookClient(notebook, kernel_name=kernel, timeout=None, record_timing=False)
    shell_log = watch_shells(Path(result).parent)
    status = count = 0
    with client.setup_kernel(cwd=str(Path(path).resolve().parent), stderr=subprocess.DEVNULL):
        for index, cell in enumerate(notebook.cells):
            count += cell.cell_type == "code"
            shell_log.write_text("")
            try:
                try:
                    client.execute_cell(cell, index, execution_count=count)
                finally:
                    report(cell, shell_log)
            except (CellExecutionError, CommandError, DeadKernelError):
                print(f"{path}: cell {index + 1} failed:\n{cell.source}", file=sys.stderr)
                status = 1
                break
    for cell in notebook.cells:
        settle(cell)
    nbformat.write(notebook, result)
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
