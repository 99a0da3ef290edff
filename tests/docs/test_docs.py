"""Runs the manual's snippets, the examples and the docstrings, and follows the manual's links."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest
import snippets

import hsopt

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs" / "examples"
PAGES = snippets.pages(ROOT)


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(ROOT)))


@pytest.fixture
def shell_env(tmp_path):
    return snippets.prepare_folder(tmp_path, ROOT)


@pytest.mark.slow_unless("README.md", "docs/tutorial.md", "docs/python-api.md", "docs/c-api.md")
@each(list(filter(snippets.has_some, PAGES)))
def test_snippets_run(path, python, shell_env):
    done = python(snippets.__file__, path, env=shell_env)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.peers
def test_snippets_with_other_libraries_run(python, tmp_path):
    for library in ("pymoo", "pygmo"):
        pytest.importorskip(library)
    text = (ROOT / "docs" / "switching.md").read_text(encoding="utf-8")
    (tmp_path / "page.md").write_text(text.replace("```py\n", "```python\n"), encoding="utf-8")
    done = python(snippets.__file__, "page.md")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    "block",
    [
        "python\n1 / 0",
        "python\n>>> 1 + 1\n3",
        "console\n$ true\n$ false | cat\n$ true",
        "console\n$ true\nerror: it should have failed",
        "console\n$ cat > f <<'END'\n$ text\nEND\n$ test ! \\\n  -s f",
        "c\nint main(void) { return 1; }",
    ],
)
def test_a_broken_snippet_is_noticed(block, python, tmp_path):
    (tmp_path / "page.md").write_text(f"Text\n\n```{block}\n```\n")
    done = python(snippets.__file__, "page.md")
    assert done.returncode == 1
    assert "page.md" in done.stderr


@pytest.mark.slow_unless("docs/examples/integer_program.py")
@each(sorted(EXAMPLES.glob("*.py")))
def test_example_runs(path, python, shell_env):
    done = python(path.relative_to(ROOT), env=shell_env)
    assert done.returncode == 0, done.stdout + done.stderr


def test_docstring_examples(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    inside = [found.name for found in pkgutil.walk_packages(hsopt.__path__, "hsopt.")]
    for module in map(importlib.import_module, ["hsopt", *inside]):
        for test in doctest.DocTestFinder().find(module, extraglobs={"hsopt": hsopt}):
            runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0


def prose(page):
    return snippets.FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@each(PAGES)
def test_links_lead_somewhere(path):
    text = re.sub(r"`[^`\n]*`", "", prose(path))
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = path.parent / file if file else path
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
