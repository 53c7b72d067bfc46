"""The autograder, the site's downloads and the copies for Binder."""

import base64
import csv
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from urllib.parse import parse_qs, urlsplit

import pytest
import yaml
from nbclient import NotebookClient
from small_site import build_site

from tools.course import build, masters
from tools.course.__main__ import main
from tools.course.grading.runner import Check, Outcome
from tools.course.wheel import build_wheel, write_wheel


def test_the_wheel_holds_the_package_and_its_requirements(tmp_path):
    with zipfile.ZipFile(write_wheel(tmp_path)) as wheel:
        wheel.extractall(tmp_path / "site")
        packed = set(wheel.namelist())
    assert {file for file in packed if file.startswith("fwl/")} == {
        path.relative_to(masters.ROOT).as_posix()
        for path in (masters.ROOT / "fwl").rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    (ours,) = metadata.distributions(path=[str(tmp_path / "site")])
    project = tomllib.loads((masters.ROOT / "pyproject.toml").read_text())["project"]
    assert (ours.name, ours.version) == ("fwl", project["version"])
    assert [x for x in ours.requires if "extra" not in x] == project["dependencies"]
    record = list(csv.reader(io.StringIO(ours.read_text("RECORD"))))
    assert {row[0] for row in record} == packed
    for file, digest, _ in record[:-1]:
        content = (tmp_path / "site" / file).read_bytes()
        expected = base64.urlsafe_b64decode(digest.removeprefix("sha256=") + "=")
        assert hashlib.sha256(content).digest() == expected


def test_the_wheel_is_the_same_from_a_littered_checkout_and_adds_no_litter(tmp_path):
    checkout = tmp_path / "checkout"
    shutil.copytree(masters.ROOT / "fwl", checkout / "fwl")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(masters.ROOT / name, checkout)
    for stale in ("build/lib/fwl/_old.py", "fwl/.ipynb_checkpoints/plot.py"):
        (checkout / stale).parent.mkdir(parents=True, exist_ok=True)
        (checkout / stale).touch()
    before = set(checkout.rglob("*"))
    assert build_wheel(checkout)[1] == write_wheel(tmp_path).read_bytes()
    assert set(checkout.rglob("*")) == before


def test_the_autograder_installs_fwl_from_the_wheel_that_it_carries(assigned, tmp_path):
    with zipfile.ZipFile(assigned("ps1") / "autograder.zip") as archive:
        archive.extractall(tmp_path / "autograder" / "source")
        needs = yaml.safe_load(archive.read("environment.yml"))["dependencies"][-1]
    (need,) = (line for line in needs["pip"] if "fwl" in line)
    target = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps"]
    where = ["--no-compile", "--target", target]
    subprocess.run([*pip, *where, f"{tmp_path}{need}"], check=True)
    script = "import fwl; print(fwl.__file__, len(fwl.datasets.load('auto')))"
    shown = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(target)},
        text=True,
    )
    assert shown == f"{target / 'fwl' / '__init__.py'} 74\n"


def test_students_and_the_autograder_get_the_same_sample(assigned):
    built = assigned("ps1", 7)
    with zipfile.ZipFile(built / "autograder.zip") as archive:
        for file in ("data/houses.csv", "checks.py"):
            ours = (built / "student" / file).read_bytes()
            assert archive.read(f"files/{file}") == ours
            assert ours != (masters.SOURCE / file).read_bytes()


@pytest.mark.usefixtures("no_splitting")
def test_a_build_whose_solutions_fail_leaves_the_last_one(tmp_path, monkeypatch):
    (tmp_path / "ps1").mkdir()
    (tmp_path / "ps1" / "autograder.zip").write_text("last term")
    short = Outcome(
        "graded", checks={"q1": [Check(True, 2, ""), Check(True, 2, "No.")]}
    )
    monkeypatch.setattr(build, "run", lambda *_: short)
    with pytest.raises(SystemExit, match="do not earn full marks"):
        main(["build", "ps1", "--build-dir", str(tmp_path)])
    assert (tmp_path / "ps1" / "autograder.zip").read_text() == "last term"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    source = tmp_path_factory.mktemp("book")
    (source / "course").mkdir()
    (source / "course" / "sets.rst").write_text("Sets\n====\n\n.. problem-sets::\n")
    options = {"repository_url": "https://github.com/o/r", "repository_branch": "a/b"}
    (source / "conf.py").write_text(
        f"extensions = ['assignment_downloads']\nroot_doc = 'course/sets'\n"
        f"html_theme_options = {options}"
    )
    build_site(source)
    return source / "html"


def links(site, containing):
    found = re.findall(r'href="(.*?)"', (site / "course" / "sets.html").read_text())
    return [link for link in found if containing in link]


def test_the_site_offers_the_student_copies_and_nothing_else(site, assigned):
    offered = [(site / "course" / link).resolve() for link in links(site, ".zip")]
    assert [path.stem for path in offered] == masters.names()
    assert sorted(p for p in (site / "_downloads").rglob("*") if p.is_file()) == offered
    for path in offered:
        assert path.read_bytes() == (assigned(path.stem) / path.name).read_bytes()


@pytest.mark.usefixtures("no_splitting")
def test_binder_links_open_copies_that_are_never_overwritten(site, tmp_path):
    command = ["student", "--build-dir", str(tmp_path / "_build" / "assignments")]
    main(command)
    opened = []
    for link in map(urlsplit, links(site, "mybinder.org")):
        assert link.path == "/v2/gh/o/r/notebook-edition"
        (path,) = parse_qs(link.query)["urlpath"]
        opened.append(tmp_path / path.removeprefix("lab/tree/"))
    assert opened == sorted(tmp_path.rglob("*.ipynb"))
    assert len(opened) == len(masters.names())
    opened[0].write_text("a student's work")
    main(command)
    assert opened[0].read_text() == "a student's work"


def test_colab_links_open_copies_that_fetch_the_sites_own_download(site):
    prefix = "https://colab.research.google.com/github/o/r/blob/notebook-edition/"
    opened = [link.removeprefix(prefix) for link in links(site, "colab.research")]
    assert opened == [f"assignments/{name}.ipynb" for name in masters.names()]
    for path in opened:
        notebook, archive = (
            site.parent / "branch" / path,
            path.replace(".ipynb", ".zip"),
        )
        address = f"https://raw.githubusercontent.com/o/r/notebook-edition/{archive}"
        assert address in notebook.read_text("utf-8")
        download = (site / "_downloads" / archive).read_bytes()
        assert notebook.with_suffix(".zip").read_bytes() == download


def test_a_download_runs_its_public_checks_in_a_kernel(site, tmp_path):
    shutil.unpack_archive(site / "_downloads" / "assignments" / "ps2.zip", tmp_path)
    folder = tmp_path / "ps2"
    (folder / "ps2.ipynb").rename(folder / "mine.ipynb")
    notebook = masters.read_notebook(folder / "mine.ipynb")
    answer = next(cell for cell in notebook.cells if "def ehw_cov" in cell.source)
    answer.source = answer.source.replace(
        "...",
        "A = np.linalg.pinv(X2_tilde)\n"
        "    return A @ np.diag(resid(y_tilde, X2_tilde) ** 2) @ A.T",
    )
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    shown = {
        cell.source: cell.outputs[0].data["text/plain"]
        for cell in notebook.cells
        if cell.source.startswith("grader.check")
    }
    assert "returns nothing yet" in shown['grader.check("q1")']
    assert "All test cases passed" in shown['grader.check("q2")']
