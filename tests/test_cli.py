import json

import pytest
from pytest import approx
from support import DATA

import ddisk


def test_run_example(cli):
    summary = json.loads(cli("run", "example", "--json"))
    assert summary["T0_yr"] == approx(55_723, rel=1e-4)
    assert summary["N0"] == approx(2.882e34, rel=2e-4)
    assert summary["S_qc"] == approx(106.54, rel=1e-4)
    assert summary["cross_section_km2"] == approx(1.485e19, rel=5e-4)
    assert "One size bin holds 86%" in cli("run", "example")


def test_relic_stops_at_100_and_is_seen_at_150():
    setup = ddisk.read_model("relic")
    assert (setup.disk.belt.stop / 55_723, setup.age / 55_723) == approx((100, 150), rel=1e-4)


def test_run_saves_an_idl_model_with_its_history(cli):
    summary = json.loads(cli("run", DATA / "idl/relic/inputs.pro", "-o", "out.fits", "--json"))
    dust = ddisk.load("out.fits")
    assert dust.mass.value == summary["mass_g"]
    assert dust.age.value == 2e7
    assert len(dust.history) == 201


def test_init_writes_a_model_and_keeps_an_old_one(cli):
    cli("init")
    assert ddisk.read_model("model.toml").disk == ddisk.read_model("example").disk
    assert "--force" in cli("init", "beta-pic", status=2)
    cli("init", "beta-pic", "--force")
    assert ddisk.read_model("model.toml").disk.belt.inner == 75
    cli("init", "mine.toml")
    assert ddisk.read_model("mine.toml").disk.belt.outer == 50
    assert "would replace" in cli("run", "mine.toml", "-o", "mine.toml", status=2)


def test_indestructible_dust_is_reported(cli, tmp_path):
    text = (
        '[belt]\nouter = 50\n[grains]\nstrength = 1e14\n[scheme]\nname = "streamlines"\nsizes = 9'
    )
    (tmp_path / "a.toml").write_text(text)
    assert "no equilibrium" in cli("run", "a.toml", status=2)
    (tmp_path / "a.toml").write_text("age = 1e6\n" + text)
    summary = json.loads(cli("run", "a.toml", "--json"), parse_constant=pytest.fail)
    assert summary["T_eq_yr"] is None
    assert summary["largest_lifetime_yr"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nothing"], "no such file or example"),
        (["run", "."], "not a regular file"),
        (["run", DATA / "idl/relic/ddisk.dat"], "not a text file"),
        (["run", "example", "-o", "no/where.fits"], "does not exist"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    assert message in cli(*arguments, status=2)
