"""Mutated model files are read or refused. DDISK_FUZZ_SECONDS sets how long to try."""

import contextlib
import itertools
import os
import random
import re
import time

import pytest
from support import DATA

import ddisk
from ddisk._files.idl import inputs as idl_inputs
from ddisk._files.models import model_file

SECONDS = float(os.environ.get("DDISK_FUZZ_SECONDS", 2))
SCRAPS = [
    *"(){}[]$&;:,'\"^*/+-=.\n\t\0µ#",
    "$\n",
    "1d",
    "1e400",
    "1d-400",
    "9" * 5000,
    "0",
    "-1",
    "0.0",
    "200L",
    "1e30",
    "!pi",
    "sqrt(",
    "long(",
    "'YES'",
    "'NO'",
    "''",
    "inputs",
    "end",
    "N_sizes",
    "{a:1}",
    "2^62",
    "nan",
    "inf",
    "true",
    "[]",
    "[[1]]",
    "{}",
    '"1 au"',
    '"1 1/0"',
    "2026-01-01",
    "[[belt.radial]]",
    "[[belt.collisions]]",
    "[view]",
    "[[data]]",
    "[free]",
    "name",
    "1_0",
    "٣",
]


def mutated(text, chance):
    words = re.findall(r"[\w.]+|\W", text)
    values = [k for k in range(len(words)) if "=" in words[max(k - 2, 0) : k] and words[k] != " "]
    for _ in range(chance.choice([1, 1, 2, 5])):
        place = chance.choice(values) if chance.random() < 0.7 else chance.randrange(len(words))
        new = "".join(
            chance.choices(chance.choice([SCRAPS, SCRAPS, words]), k=chance.choice([0, 1, 1, 1, 3]))
        )
        words[place] = chance.choice([new, new, words[place] + new])
    return "".join(words)


@pytest.mark.parametrize("reader", [idl_inputs, model_file], ids=["inputs.pro", "toml"])
def test_mutated_files(reader):
    if reader is idl_inputs:
        texts = [path.read_text() for path in sorted(DATA.glob("idl/*/inputs.pro"))]
    else:
        texts = [model_file.to_text(ddisk.read_model(name)) for name in ("relic", "beta-pic-fit")]
        texts.append((DATA / "format1" / "model.toml").read_text())
    texts = [re.sub(r"[;#].*", "", text) for text in texts]
    deadline, read = time.monotonic() + SECONDS, 0
    for seed in itertools.count():
        if seed >= 150 and time.monotonic() > deadline:
            break
        chance, setup = random.Random(seed), None
        with contextlib.suppress(ddisk.InputError):
            setup = reader.from_text(mutated(chance.choice(texts), chance))
        if setup is not None:
            assert model_file.from_text(model_file.to_text(setup)).disk == setup.disk, seed
            read += 1
    assert 0 < read < seed
