from pathlib import Path

import no_skips_in_ci
import pytest

MISSING = "pytest.importorskip('no_such_peer')"


@pytest.mark.slow_unless("CI-in a test", "elsewhere-in a test")
@pytest.mark.parametrize(
    ("source", "fails"),
    [
        (f"def test(): {MISSING}", True),
        (f"{MISSING}\ndef test(): ...", True),
        ("@pytest.fixture\ndef data(): pytest.skip('no data')\ndef test(data): ...", True),
        (f"@pytest.mark.skipif(False, reason='platform')\ndef test(): {MISSING}", True),
        ("@pytest.mark.skipif(True, reason='platform')\ndef test(): ...", False),
    ],
    ids=["in a test", "in a module", "in a fixture", "on this platform", "on another platform"],
)
@pytest.mark.parametrize("ci", ["true", ""], ids=["CI", "elsewhere"])
def test_only_ci_refuses_a_skip(source, fails, ci, python, tmp_path):
    (tmp_path / "test_skip.py").write_text(f"import pytest\n{source}\n")
    env = {
        "CI": ci,
        "PYTHONPATH": str(Path(no_skips_in_ci.__file__).parent),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    done = python("-m", "pytest", "-p", "no_skips_in_ci", env=env)
    assert ("CI allows no skip" if ci and fails else "1 skipped") in done.stdout
    assert (done.returncode in (1, 2)) == bool(ci and fails)
