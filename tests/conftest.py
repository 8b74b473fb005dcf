import sys
from pathlib import Path

# `python -m pytest` puts the checkout first on the path, where its unbuilt ddisk folder would hide
# the installed package.
ROOT = Path(__file__).parent.parent
if not any(ROOT.glob("ddisk/_core/machine*.so")):
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT.resolve()]

import pytest  # noqa: E402
from click.testing import CliRunner  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

import ddisk  # noqa: E402
from ddisk import _core  # noqa: E402
from ddisk._cli import main  # noqa: E402

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("brief", settings.get_profile("quick"), max_examples=12)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")


@pytest.fixture(params=_core.INSTRUCTION_SETS)
def instruction_set(request):
    with _core.use_instruction_set(request.param):
        yield request.param


@pytest.fixture(scope="session")
def example():
    setup = ddisk.read_model("example")
    return ddisk.Model(setup.disk, setup.scheme)


@pytest.fixture(scope="session")
def beta_pic():
    return ddisk.read_model("beta-pic").solve()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stdout if status == 0 else result.stderr

    return run
