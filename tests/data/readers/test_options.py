import argparse
import subprocess
import sys

import pytest

from scfsol.data.readers import ReadOptions, add_read_arguments, parse_quantities
from scfsol.errors import InputError


def from_flags(*flags):
    parser = argparse.ArgumentParser()
    add_read_arguments(parser)
    return ReadOptions.from_arguments(parser.parse_args(flags))


def test_flags_and_config_give_the_same_options():
    flags = from_flags("--column", "pressure=p=1", "--pressure-unit", "bar", "--scale", "1e4", "--sheet", "2")
    config = {"columns": {"pressure": "p=1"}, "pressure_unit": "bar", "scale": 10000, "sheet": 2}
    expected = ReadOptions(columns={"pressure": "p=1"}, pressure_unit="bar", scale=1e4, sheet="2")
    assert flags == ReadOptions.from_config(config) == expected
    assert from_flags() == ReadOptions.from_config({}) == ReadOptions()


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"presure_unit": "bar"}, "Unknown file option 'presure_unit'"),
        ({"pressure_unit": "K"}, "--pressure-unit"),
        ({"columns": {"colour": "a"}}, "'colour' is not a role"),
        ({"columns": ["a"]}, "must map roles to headers"),
        ({"scale": "big"}, "--scale"),
        ({"header_row": 0}, "--header-row"),
        ({"encoding": "hex"}, "--encoding"),
        ({"isotherm": 318}, "--isotherm"),
        ({"layout": "wide"}, "--layout"),
        ({"decimal": ";"}, "--decimal"),
        ({"delimiter": "ab"}, "--delimiter"),
    ],
)
def test_bad_options(config, message):
    with pytest.raises(InputError, match=message):
        ReadOptions.from_config(config)


def test_options_load_without_pandas():
    code = "import sys; from scfsol.data.readers import ReadOptions; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("318K", "temperature", [318]),
        ("45 °C", "temperature", [318.15]),
        ("308,318K", "temperature", [308, 318]),
        ("35C, 318K", "temperature", [308.15, 318]),
        ("100:300:21bar", "pressure", list(range(10, 31))),
        ("100bar:30MPa:3", "pressure", [10, 20, 30]),
        ("8,10:20:2MPa", "pressure", [8, 10, 20]),
        ("1e7Pa", "pressure", [10]),
    ],
)
def test_quantities(text, kind, expected):
    assert parse_quantities(text, kind) == expected


@pytest.mark.parametrize(
    "text", ["100", "100K", "", "bar", "1:2bar", "1:2:0bar", "1:2:2.5bar", "1:2:1e9bar", "-1bar", "1e999bar"]
)
def test_bad_quantities(text):
    with pytest.raises(InputError, match="Write it as"):
        parse_quantities(text, "pressure")
