"""The LaTeX tables, compiled."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from study_solvers import random_search

import hsopt
from hsopt.studies import Function
from hsopt.studies._report import latex_text

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")

NAMES = [
    "ε-DE",
    "(μ/μ,λ)-ΣΩ Müller Çağ Łø²",
    "差分 Жук 🙂",
    "=cmd|'/C x'!A0; \"*[a](b)\\ ~^$#{}--<&_%>",
    "W" * 70,
    "a long name of many words " * 4,
    "[1]",
]


def compiled(folder, options, body):
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}"
    (folder / "paper.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    log = (folder / "paper.log").read_text(errors="replace")
    assert done.returncode == 0, log
    return log


def fails_sometimes(fun, bounds, max_evals, seed):
    if seed % 5 == 0:
        raise ValueError("x" * 200 + r" \end{document} é")
    random_search(fun, bounds, max_evals, seed)


@pytest.fixture(scope="module")
def tables():
    methods = dict.fromkeys(NAMES, "smhs") | {"fails": fails_sometimes, "scipy": "scipy:direct"}
    box = [(-2, 3)] * 2
    problems = [
        *hsopt.studies.suite("cec2014", 10),
        *hsopt.studies.suite("cec2014:1-2", 100),
        Function(lambda x: -1e200 * np.abs(x).sum(), box, "M" * 60),
        Function(lambda x: float(x[0] > 2), box, NAMES[3], optimum=0),
    ]
    with pytest.warns((hsopt.studies.FailedRunsWarning, hsopt.studies.StudyWarning)):
        return hsopt.study(methods, problems, 4, 6, workers=1).table("latex")


@pytest.mark.slow
@pytest.mark.parametrize("options", ["", "twocolumn", "12pt,twocolumn"])
def test_the_tables_fit_the_page(tmp_path, tables, options):
    assert tables.isascii()
    assert r"$\varepsilon$-DE" in tables
    assert r"M\"{u}ller" in tables
    assert "[}U+0416{]" in tables
    log = compiled(tmp_path, options, f"Text.\n{tables}")
    assert not re.findall(r"Overfull.*|Float too large.*|Missing character.*", log)


def test_no_character_is_wider_than_the_layout_takes_it_to_be(tmp_path):
    chars = [chr(code) for code in (*range(33, 127), *range(0xA1, 0x180), *range(0x391, 0x3CA))]
    chars += "±\u2212†∞→≤…\u2014"
    boxes = (rf"\setbox0\hbox{{{latex_text.escaped(c)}}}\typeout{{is \the\wd0}}" for c in chars)
    log = compiled(tmp_path, "", "\\fontsize{7}{8}\\selectfont\n" + "\n".join(boxes))
    points = map(float, re.findall(r"^is ([\d.]+)pt", log, re.M))
    pairs = zip(chars, points, strict=True)
    assert {c: round(w / 7, 3) for c, w in pairs if w > 7 * latex_text.width(c)} == {}
