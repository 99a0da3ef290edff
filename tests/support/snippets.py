"""Runs the snippets of a page of the manual: python snippets.py PAGE

A page's blocks run in order in one scratch folder, which holds a copy of docs/examples:
    python   in one namespace; as a doctest if it starts with ">>>"
    console  each "$ " line; it must fail if, and only if, the output shown has "error:"
    c        if it has a main function: compiled against the installed library, and run. A first
             line such as /* depot.c */ names its file
Other blocks, such as sh, are not run.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

from hsopt import get_include

FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
# A command goes on after a backslash, and to the end of a here-document.
COMMAND = re.compile(r"^\$ ([^\n]*<<-? ?['\"]?(\w+)\b.*?^\2$|(?:\\\n|[^\n])*)", re.M | re.S)


def pages(root):
    return sorted([*root.glob("*.md"), *(root / "docs").rglob("*.md")])


def prepare_folder(folder, root):
    """Copies in root's examples. In the environment returned, `python` and `hsopt` are ours."""
    shutil.copytree(root / "docs" / "examples", folder / "docs" / "examples")
    (folder / "bin").mkdir()
    for name, arguments in (("python", ""), ("hsopt", "-m hsopt")):
        shim = folder / "bin" / name
        shim.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        shim.chmod(0o755)
    folders = [folder / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    return {"PATH": os.pathsep.join(map(str, folders))}


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        yield match[2], text.count("\n", 0, match.start(3)), textwrap.dedent(match[3])


def has_some(page):
    return any(language in ("python", "pycon", "console", "c") for language, _, _ in blocks(page))


def run_console(code, place):
    _, *parts = COMMAND.split(code)
    script = ["set -o pipefail"]
    for command, shown in zip(parts[::3], parts[2::3], strict=True):
        test = "-ne" if "error:" in shown else "-eq"
        complaint = shlex.quote(f"{place}: wrong exit status of: {command}")
        script += [command, f"[ $? {test} 0 ] || {{ echo {complaint} >&2; exit 1; }}"]
    if subprocess.run(["bash", "-c", "\n".join(script)], stdin=subprocess.DEVNULL).returncode:
        sys.exit(1)


def run_c(code, place):
    name = named[1] if (named := re.match(r"/\* (\w+\.c) \*/", code)) else "snippet.c"
    Path(name).write_text(code)
    config = (Path(get_include()).parent / "lib" / "pkgconfig" / "hsopt.pc").read_text()
    libraries = re.search(r"^Libs: \S+ (.*)", config, re.MULTILINE)[1]
    folders = shlex.join([f"-I{get_include()}", f"-L{get_include()}/../lib"])
    flags = f"-std=c11 -Wall -Wextra -Werror {folders} {libraries}"
    run_console(f"$ cc {name} -o snippet {flags}\n$ ./snippet", place)


def run_page(page):
    sys.modules["__main__"] = main = type(sys)("__main__")  # so that its functions can be pickled
    sys.path[0] = ""
    for language, line, code in blocks(page):
        place = f"{page}, line {line}"
        if language in ("python", "pycon") and code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, {}, place, str(page), line)
            test.globs = vars(main)
            if doctest.DocTestRunner().run(test, clear_globs=False).failed:
                sys.exit(f"{place}: the output differs")
        elif language == "python":
            exec(compile("\n" * line + code, str(page), "exec"), vars(main))
        elif language == "console":
            run_console(code, place)
        elif language == "c" and "int main(" in code:
            run_c(code, place)


if __name__ == "__main__":
    run_page(Path(sys.argv[1]))
