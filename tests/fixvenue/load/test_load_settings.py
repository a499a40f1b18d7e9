from pathlib import Path

import pytest

from fixvenue.errors import UserError
from fixvenue.load.settings import load_settings, split_address


@pytest.fixture
def file_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text):
        Path("load.toml").write_text(text)
        return Path("load.toml")

    return write


def test_flags_win_over_the_file(file_of):
    path = file_of("rate = 5\nsessions = 2\n[ramp]\nlatency_ms = 1\nstep_seconds = 7\n")
    settings = load_settings(path, {"rate": 9, "ramp": {"latency_ms": 3}})
    assert (settings.rate, settings.ramp.latency_ms, settings.ramp.step_seconds) == (9, 3, 7)
    assert settings.sender_comp_ids == ["LOAD1", "LOAD2"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("version = 2", "line 1: version: this release reads load settings of version 1"),
        ("\n[mix]\nnew = 1\ncancle = 1", "line 4: mix.cancle: unknown key; did you mean cancel?"),
        ("[mix]\ncancel = 1", "line 1: mix: one of new, marketable and special must be above 0"),
        ("[bursts]\nevery = 1\nlength = 1\nfactor = 2", "line 1: bursts: length must be less than every"),
        ("[logon_tags]\nuser = 'me'", "line 2: logon_tags.user: is not a tag number"),
        ("[order_tags]\n11 = 'x'", "line 2: order_tags.11: the generator writes this tag itself"),
        ('[[special]]\n58 = "a\\u0001b"', "line 2: special.58: must be a whole number, or printable"),
        ("price = '0.05'", "line 1: price: must be above levels times tick"),
        ("[ramp]\nlatency_ms = 1\nhighest_rate = 5", "line 3: ramp.highest_rate: is below rate"),
    ],
)
def test_a_mistake_in_the_file_is_named_with_its_line(file_of, text, complaint):
    with pytest.raises(UserError) as error:
        load_settings(file_of(text), {})
    assert str(error.value).startswith(f"load.toml, {complaint}")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ({"rate": 0}, "--rate: "),
        ({"rate": float("nan")}, "--rate: "),
        ({"duration": float("inf")}, "--duration: "),
        ({"rate": 0.01}, "--rate: is too low"),
        ({"fix": "5.0"}, "--fix: '5.0' is not one of"),
        ({"symbols": ["A", ""]}, "--symbols 2: "),
        ({"connect": "127.0.0.1"}, "--connect: '127.0.0.1' is not HOST:PORT"),
        ({"connect": "127.0.0.1:70000"}, "--connect: '127.0.0.1:70000' is not HOST:PORT"),
        ({"connect": "127.0.0.1:9878"}, "--connect: needs the acceptor's CompID"),
    ],
)
def test_a_mistake_in_a_flag_names_the_flag(file_of, flags, complaint):
    with pytest.raises(UserError) as error:
        load_settings(file_of("rate = 5"), flags)
    assert str(error.value).startswith(complaint)


def test_an_ipv6_address():
    assert split_address("[::1]:9878") == ("::1", 9878)
