"""Build the sets for a term, or lay out only the students' copies."""

import shutil
import tempfile
from pathlib import Path

from tools.course import masters
from tools.course.assign import assign
from tools.course.built import unpacked
from tools.course.grading.notebook import parse
from tools.course.grading.runner import TIMEOUT, run
from tools.course.masters import CourseError
from tools.course.saving import unused


def solve(name: str, folder: Path) -> float:
    """Grade the solutions, insist on full marks, and store their outputs."""
    path = folder / "solutions" / f"{name}.ipynb"
    with unpacked(folder) as autograder:
        outcome = run(parse(path.read_bytes()), autograder, TIMEOUT)
    if outcome.reason or outcome.scores != outcome.possible:
        raise CourseError(
            f"The solutions of {name} do not earn full marks.\n"
            f"{outcome.reason}\n{outcome.feedback}"
        )
    notebook = masters.read_notebook(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, (cell, outputs) in enumerate(zip(code, outcome.outputs, strict=True), 1):
        cell.update(outputs=outputs, execution_count=count)
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    masters.write_notebook(notebook, path)
    return sum(outcome.possible.values())


def make_way(old: Path, new: Path) -> None:
    """Outside _build, delete nothing but the same set of the same term."""
    seed = old / "seed.txt"
    same = seed.exists() and seed.read_bytes() == (new / seed.name).read_bytes()
    ours = all((new / file.name).exists() for file in old.glob("[!.]*"))
    if (same and ours) or old.parent.resolve() == masters.BUILD:
        shutil.rmtree(old)
    else:
        kept = old.rename(unused(old.with_name(f"{old.name}-replaced")))
        why = "files of yours" if same else "another seed, or none"
        print(f"{old} had {why}. It is kept as {kept.name}.")


def build(name: str, seed: int | None, destination: Path) -> float:
    """Replace a set's build, if the new one is sound. Returns its automatic points."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / name
        assign(name, seed, folder)
        points = solve(name, folder)
        if (destination / name).exists():
            make_way(destination / name, folder)
        destination.mkdir(parents=True, exist_ok=True)
        shutil.move(folder, destination / name)
    return points


def lay_out(name: str, destination: Path) -> bool:
    """Write a set's student folder, unless it is there and may hold someone's work."""
    target = destination / name / "student"
    if target.exists():
        return False
    with tempfile.TemporaryDirectory() as scratch:
        assign(name, None, Path(scratch) / name)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(Path(scratch) / name / "student", target)
    return True
