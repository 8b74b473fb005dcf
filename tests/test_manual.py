"""Each page's examples run, in order, in an empty folder."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import matplotlib
import pytest
from support import DATA

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(python|sh|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.filterwarnings("ignore:The chain is too short")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(page, cli, tmp_path):
    matplotlib.use("agg")
    for name in "inputs.pro", "ddisk.dat":
        shutil.copy(DATA / "idl" / "relic" / name, tmp_path)
    names = {}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "toml":
            assert tomllib.loads(code)
        elif page.name != "README.md":  # .ci/run runs its commands, which install
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "ddisk"
                cli(*arguments)
    from matplotlib import pyplot

    pyplot.close("all")
