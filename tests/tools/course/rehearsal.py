"""Run a built notebook's code and Otter's checks with no kernel, which is quick."""

import sys
import warnings
import zipfile
from dataclasses import dataclass

from forked import forked, run_cells
from otter.test_files.exception_test import ExceptionTestFile

from tools.course import masters


@dataclass
class Mark:
    score: float
    possible: float
    public_passed: bool
    feedback: str


def mark(source, namespace):
    test = ExceptionTestFile.from_string(source)
    test.run(namespace)
    # Otter quotes the failing line too; keep only what the check itself said.
    failures = (r.message for r in test.test_case_results if not r.passed)
    feedback = "\n".join(message.split("\n", 3)[3] for message in failures)
    return Mark(test.score, test.possible, test.passed_all_public, feedback)


def in_child(built, kind, answers):
    warnings.simplefilter("ignore")
    sys.path.insert(0, str(built / kind))
    with zipfile.ZipFile(built / "autograder.zip") as archive:
        tests = {
            file.removeprefix("tests/").removesuffix(".py"): archive.read(file).decode()
            for file in archive.namelist()
            if file.startswith("tests/")
        }
    namespace = {"__name__": "notebook"}
    cells = masters.read_notebook(built / kind / f"{built.name}.ipynb").cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    code = [source for source in code if not source.startswith("grader.check(")]
    run_cells(code, built / kind, namespace)
    marks = {question: mark(source, namespace) for question, source in tests.items()}
    solved, others = dict(namespace), {}
    for answer in answers:
        exec(answer["code"], namespace)
        others[answer["name"]] = mark(tests[answer["question"]], namespace)
        namespace.clear()
        namespace.update(solved)
    return marks, others


def rehearse(built, kind, answers=()):
    """A notebook's marks by question, and the other answers' marks by name."""
    return forked(in_child, built, kind, answers)
