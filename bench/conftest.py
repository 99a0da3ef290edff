import shlex
import sys
from pathlib import Path

import pytest
from other_build import Build


def pytest_addoption(parser):
    parser.addoption("--data", type=Path, help="folder of public benchmark data")
    parser.addoption("--against", help="the command of a Python that has another build of hsopt")


@pytest.fixture(scope="session")
def data_dir(request):
    folder = request.config.getoption("--data")
    if folder is None:
        pytest.skip("pass --data FOLDER")
    return folder


@pytest.fixture(scope="module")
def builds(request, tmp_path_factory):
    other = request.config.getoption("--against") or pytest.skip("pass --against COMMAND")
    folder = tmp_path_factory.mktemp("builds")
    both = [Build(command, folder) for command in ([sys.executable], shlex.split(other))]
    yield both
    for build in both:
        build.close()


RATIOS = pytest.StashKey[list]()


@pytest.fixture
def report(request):
    """Adds a line, such as a ratio to a peer, to the summary at the end of the run."""
    return request.config.stash.setdefault(RATIOS, []).append


def pytest_terminal_summary(terminalreporter, config):
    if lines := config.stash.get(RATIOS, []):
        terminalreporter.section("ratios")
        for line in lines:
            terminalreporter.write_line(line)
