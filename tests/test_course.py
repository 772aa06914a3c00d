"""An instructor's copy of the course: writing it, adding a paper, and the students' version."""

import json
import re
import subprocess
import sys

import nbformat
import pytest
import yaml

from fishlab._cli import main
from fishlab.teaching import check
from fishlab.teaching._student import write_student_copy

from support import ROOT

SECRET = "zebrafinch"


@pytest.fixture
def course(tmp_path):
    folder = tmp_path / "my cours é"
    assert main(["new", str(folder)]) == 0
    return folder


def test_new_never_overwrites(course, capsys):
    (course / "_toc.yml").write_text("mine")
    assert main(["new", str(course)]) == 2 and "left alone" in capsys.readouterr().err
    assert (course / "_toc.yml").read_text() == "mine"


def test_publishing_installs_the_fishlab_that_came_with_the_course(course):
    workflow = yaml.safe_load((course / ".github/workflows/pages.yml").read_text())
    commands = [step["run"] for step in workflow["jobs"]["publish"]["steps"] if "run" in step]
    assert commands == ["pip install -r requirements.txt", "fishlab book"]
    for name in ("requirements.txt", "binder/requirements.txt"):
        assert (course / (course / name).read_text().partition("[")[0]).is_file()


def test_students_notebooks_stand_without_the_solutions(course, tmp_path, monkeypatch):
    write_student_copy(course, copy := tmp_path / "student")
    assert not any("# Solution" in path.read_text("utf-8") for path in copy.glob("book/*"))
    undefined_names = ["ruff", "check", "--isolated", "--no-cache", "--select=F821", "book"]
    subprocess.run([sys.executable, "-m", *undefined_names], cwd=copy, check=True)
    monkeypatch.chdir(copy / "book")
    assert "31.66" not in (copy / "book/answers.csv").read_text("utf-8")
    assert repr(check("primer-3", 31.7)) == "Correct." and "t0" in repr(check("primer-3", 21.7))


def test_a_sixth_paper_builds_for_students_with_no_solution_anywhere(course):
    page = (ROOT / "docs/instructors.md").read_text("utf-8").partition("a sixth paper")[2]
    citation, printed, code = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    (course / "data/perch").mkdir()
    (course / "data/perch/citation.txt").write_text(citation, "utf-8")
    (course / "data/perch/printed.csv").write_text(printed, "utf-8")
    for chapter in course.glob("book/*.*"):  # the other chapters are built in test_site.py
        if chapter.suffix != ".csv":
            chapter.unlink()
            chapter.with_suffix(".md").write_text(f"# {chapter.stem}\n")
    new = nbformat.v4
    cells = [new.new_markdown_cell("# Perch"), new.new_code_cell(code)]
    cells += [new.new_code_cell(f"# Solution\nprint('{SECRET}')")]
    cells += [new.new_markdown_cell(SECRET, metadata={"tags": ["solution"]})]
    metadata = json.loads((ROOT / "book/index.ipynb").read_bytes())["metadata"]
    nbformat.write(new.new_notebook(cells=cells, metadata=metadata), course / "book/paper6.ipynb")
    for flags, leaks in (([], True), (["--student"], False)):
        subprocess.run([sys.executable, "-m", "fishlab", "book", *flags], cwd=course, check=True)
        built = [path for path in (course / "_build").rglob("*") if path.is_file()]
        assert any(SECRET.encode() in path.read_bytes() for path in built) == leaks
        assert "reproduced" in (course / "_build/html/book/paper6.html").read_text("utf-8")
    assert SECRET in (course / "book/paper6.ipynb").read_text("utf-8")
