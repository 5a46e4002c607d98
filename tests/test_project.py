"""The docs, the examples and the dependencies stay true."""

import ast
import re
import shutil
import sys

import pytest

import sheepsfoot
from docs import build_methods
from tests.conftest import slow_list
from tests.support import EXAMPLES, ROOT, command

SOURCE = ROOT / "src" / "sheepsfoot"


def test_the_engine_and_the_charts_import_only_the_standard_library():
    files = [file for package in ("core", "methods", "profiles", "engine") for file in (SOURCE / package).rglob("*.py")]
    drawing = ("charts/svg", "charts/scales", "charts/worksheet_charts", "worksheet/html", "worksheet/text")
    for file in (*files, *(SOURCE / "reports" / f"{name}.py" for name in drawing)):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
                assert name.partition(".")[0] in {"sheepsfoot", *sys.stdlib_module_names}, file


def test_the_list_of_slow_tests_names_only_tests_that_exist():
    for entry in slow_list():
        file, _, function = entry.partition("::")
        assert f"def {function}" in (ROOT / file).read_text("utf-8"), entry


def test_the_method_pages_are_current():
    on_disk = {file.name: file.read_text("utf-8") for file in build_methods.FOLDER.glob("*.md")}
    assert on_disk == build_methods.pages(), "Run: python docs/build_methods.py"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_in_the_docs_leads_somewhere():
    broken = []
    for page in (*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")):
        for file, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#\s]*)#?([\w-]*)', page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_every_page_of_the_reference_is_reached_from_a_guide():
    guides = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert [
        page.name for page in (ROOT / "docs" / "reference").iterdir() if f"reference/{page.name}" not in guides
    ] == []


def test_every_source_file_that_the_docs_name_exists():
    for page in (*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")):
        for path in re.findall(r"`((?:\w+/)+\w+\.(?:py|toml|txt))`", page.read_text("utf-8")):
            is_the_guides_own = "plug_volume" in path
            assert is_the_guides_own or (ROOT / path).exists() or (SOURCE / path).exists(), (page.name, path)


def test_the_method_in_the_guide_can_be_declared():
    guide = (ROOT / "docs" / "adding-a-method.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1], names := {})
    assert names["METHOD"].id == "plug-volume"


def test_the_python_in_the_docs_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "programmer.md").read_text("utf-8"), re.DOTALL)
    exec("\n".join(blocks).replace('"examples/', f'"{EXAMPLES.as_posix()}/'), names := {})
    assert isinstance(names["batch"], sheepsfoot.Batch) and list(tmp_path.glob("*.pdf"))


@pytest.mark.parametrize(
    ("guide", "written"),
    [("tutorial", {"audit.pdf", "day.xlsx"}), ("programmer", {"curve.pdf", "log.xlsx", "job.pdf"})],
)
def test_a_guides_commands_run(tmp_path, monkeypatch, guide, written):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"^sheepsfoot (.*)", (ROOT / "docs" / f"{guide}.md").read_text("utf-8"), re.MULTILINE)
    assert {command(*line.split()).status for line in lines} == {0}
    assert {file.name for file in tmp_path.glob("*.*")} == written
