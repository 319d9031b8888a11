import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from systems import MCHUGH, SAKO, bundled

from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import regress_rule
from scfsol.resources import bundled_data
from scfsol.results.schemas import TABLES
from scfsol.results.storage import write_table

VLE = bundled_data("vle/besserer1975.csv")
HOSTILE = "<b>$x_1$</b> =A1; ../y"
GRID = ("--temperature", "318K", "--pressure", "100:300:21bar")


def as_table(output):
    return pd.read_csv(io.StringIO(output.out))


def test_models_lists_every_fixed_name(scfsol):
    listed = scfsol("models").out.split()
    rules = ("vdw", "vdw2", "cubic", "rao", "nmr", "nmr-published", "hv", "hv-constant", "ws")
    names = [f"{eos}+{rule}" for eos in ("vdw", "rk", "srk", "pr", "prsv", "pt") for rule in rules]
    others = [
        "cluster3",
        "cluster2",
        "chrastil",
        "chrastil-modified",
        "del-valle",
        "gordillo",
        "mst",
        "mst-modified",
    ]
    assert {*names, *others, "auto", "+psub"} <= set(listed)
    assert {f"{name}+psub" for name in names} <= set(as_table(scfsol("models", "--format", "csv"))["model"])


def test_fit_prints_only_the_table_in_csv_and_json(scfsol):
    output = scfsol("fit", MCHUGH, "--model", "pr+vdw", "--model", "PR+RAO", "--format", "csv")
    fits = as_table(output)
    assert list(fits) == list(TABLES["fits"]) and "molten" in output.err
    assert fits["k12"][0] == pytest.approx(0.0962, abs=5e-5)
    records = json.loads(scfsol("fit", MCHUGH, "--model", "pr+rao", "--format", "json").out)
    assert list(records[0]) == list(fits) and records[0]["k12"] is None
    assert records[0]["averr"] == pytest.approx(fits["averr"][2], rel=1e-14)


def test_fit_shows_parameters_with_their_errors(scfsol):
    shown = scfsol("fit", MCHUGH, "--model", "pr+vdw", "--model", "del-valle").out
    assert "k12 = 0.0962" in shown and "alpha1 = " in shown and "alpha11 not fitted" in shown


def test_each_objective_is_best_by_its_own_measure(scfsol):
    fits = {
        o: as_table(scfsol("fit", SAKO, "--model", "pr+cubic", "--objective", o, "--format", "csv"))
        for o in ("averr", "aard")
    }
    assert (fits["averr"]["averr"] < fits["aard"]["averr"]).all()
    assert (fits["aard"]["aard"] < fits["averr"]["aard"]).all()


def test_nmr_takes_a_studys_coefficients(scfsol, tmp_path):
    path, command = (
        tmp_path / "rule_coefficients.parquet",
        ("fit", MCHUGH, "--model", "pr+nmr", "--format", "csv"),
    )
    write_table([regress_rule(a12_tables(bundled(), ["pr"])["isotherm_coefficients"], ["pr"], {})], path)
    assert set(as_table(scfsol(*command))["status"]) == {"missing_correlation"}
    assert set(as_table(scfsol(*command, "--rule-coefficients", path))["status"]) == {"ok"}


def test_check_and_fit_recognise_vle(scfsol):
    assert "VLE of carbon dioxide + isopentane: 23 points in 2 isotherms" in scfsol("check", VLE).out
    fits = as_table(scfsol("fit", VLE, "--objective", "f3", "--format", "csv"))
    assert list(fits) == list(TABLES["vle_fits"]) and fits["status"].tolist() == ["ok", "ok"]
    both = as_table(scfsol("fit", VLE, "--objective", "f3", "--objective", "f1", "--format", "csv"))
    assert set(both["objective"]) == {"f1", "f3"}


def test_check_warns_of_a_vapour_that_is_leaner_than_its_liquid(scfsol, tmp_path):
    pd.read_csv(VLE).rename(columns={"x1": "y1", "y1": "x1"}).to_csv(tmp_path / "swapped.csv", index=False)
    assert "vle_lean_vapour" in scfsol("check", tmp_path / "swapped.csv").out


def test_check_reports_every_bad_row_and_fit_goes_on_without_them(scfsol, tmp_path):
    rows = pd.read_csv(MCHUGH, dtype=str)[:9]
    rows.loc[1, "pressure_MPa"], rows.loc[4, "mole_fraction"], rows.loc[6, "temperature_K"] = (
        "-3",
        "1.7",
        "warm",
    )
    rows.to_csv(tmp_path / "bad.csv", index=False)
    lines = scfsol("check", tmp_path / "bad.csv", status=2).out.splitlines()
    for row, value in ((3, "-3"), (6, "1.7"), (8, "warm")):
        assert any(f"bad.csv, row {row}:" in line and value in line for line in lines)
    output = scfsol("fit", tmp_path / "bad.csv", "--model", "pr+vdw", "--format", "csv")
    assert as_table(output)["n_points"].tolist() == [6] and output.err.count("left out") == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit", "absent.csv"), "absent.csv"),
        (("fit", MCHUGH, "--model", "chrastill"), "Did you mean chrastil"),
        (("fit", MCHUGH, "--objective", "f3"), "averr, aard, log"),
        (("fit", MCHUGH, "--objective", "log", "--objective", "aard"), "log and aard"),
        (("fit", MCHUGH, "--compounds", "absent.csv"), "absent.csv"),
        (("fit", MCHUGH, "--table", "vle_fits"), "--table fits"),
        (("fit", VLE, "--model", "chrastil"), "pr+ws"),
        (("fit", VLE, "--table", "parameters"), "--table vle_fits"),
        (("predict", VLE, *GRID), "no solubility"),
        (("predict", MCHUGH, "--temperature", "318", "--pressure", "10MPa"), "unit"),
        (("predict", MCHUGH, *GRID, "--level", "90"), "between 0 and 1"),
        (("predict", MCHUGH, *GRID, "--plot", "plot.txt"), ".png"),
        (("predict", MCHUGH, *GRID, "--save", "data.csv"), ".json"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(scfsol, arguments, message):
    output = scfsol(*arguments, status=2)
    assert message in output.err and not output.out


def test_predict_saves_plots_and_keeps_a_name_as_text(scfsol, tmp_path):
    data, model, plot = (tmp_path / name for name in ("data.csv", "model.json", "plot.svg"))
    pd.read_csv(SAKO).assign(solute=HOSTILE).to_csv(data, index=False)
    first = scfsol("predict", data, *GRID, "--save", model, "--plot", plot, "--format", "csv")
    rows = as_table(first)
    assert rows["pressure_MPa"].tolist() == pytest.approx(range(10, 31))
    assert set(rows["solute"]) == {HOSTILE} and set(rows["model"]) == {"auto"}
    assert rows["mole_fraction"][10] == pytest.approx(0.024, rel=0.1)  # 0.02416 was measured at 20.4 MPa
    assert "molar mass is unknown" in first.err
    assert "&lt;b&gt;$x_1$&lt;/b&gt; =A1; ../y" in plot.read_text()
    assert scfsol("predict", model, *GRID, "--format", "csv").out == first.out


def test_one_table_gives_the_same_fit_in_every_form(scfsol, tmp_path):
    rows = pd.read_csv(MCHUGH)[:9]
    p, y = rows["pressure_MPa"], rows["mole_fraction"]
    grams = 1000 * y / (1 - y) * 128.174 / 44.010
    density = as_table(scfsol("check", MCHUGH, "--table", "points", "--format", "csv"))["density_kg_m3"][:9]
    forms = {
        "scaled.xlsx": {"T (°C)": 35, "P/bar": 10 * p, "y × 10^4": 1e4 * y},
        "mass.tsv": {"T / K": 308.15, "p / Pa": 1e6 * p, "mass fraction": grams / (1000 + grams)},
        "per-kg.csv": {"T (K)": [308.15] + [None] * 8, "P (atm)": p / 0.101325, "S (g/kg)": grams},
        "per-litre.csv": {"T (K)": 308.15, "P (kPa)": 1e3 * p, "S (g/L)": grams * density / 1000},
    }
    for name, columns in forms.items():
        frame = pd.DataFrame(columns)
        if name.endswith("xlsx"):
            frame.to_excel(tmp_path / name, index=False, startrow=2)
        elif name.endswith("tsv"):
            frame.to_csv(tmp_path / name, index=False, sep="\t", encoding="utf-16")
        else:
            frame.to_csv(tmp_path / name, index=False, sep=";", decimal=",", encoding="utf-8-sig")
    (tmp_path / "thesis.txt").write_text(
        "9 308.15\n" + "".join(f"{1e6 * a} {b}\n" for a, b in zip(p, y, strict=True))
    )
    expected = as_table(scfsol("fit", MCHUGH, "--model", "pr+vdw", "--format", "csv"))["k12"][0]
    for path in tmp_path.iterdir():
        output = scfsol(
            "fit", path, "--solute", "naphthalene", "--solvent", "CO2", "--model", "pr+vdw", "--format", "csv"
        )
        assert as_table(output)["k12"].tolist() == pytest.approx([expected], abs=1e-7), path.name


def test_fitting_an_equation_of_state_loads_no_heavy_library():
    code = "import sys; from scfsol.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "fit", MCHUGH, "--model", "pr+vdw"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert "pandas" in loaded and not loaded & {"CoolProp", "chemicals", "matplotlib", "statsmodels", "rdkit"}


@pytest.mark.parametrize(("option", "name"), [("--plot", "a.png"), ("--save", "a.json")])
def test_an_unwritable_path_is_named_with_its_option(scfsol, tmp_path, option, name):
    (tmp_path / "file").touch()
    path = tmp_path / "file" / name
    error = scfsol("predict", MCHUGH, *GRID, "--model", "chrastil", option, path, status=2).err
    assert f"{option} {path}: cannot be written" in error


def test_sources_that_disagree_are_mentioned_beside_any_output(scfsol, tmp_path):
    one = pd.read_csv(MCHUGH).assign(source="a")
    other = one.assign(source="b", mole_fraction=0.4 * one["mole_fraction"])
    pd.concat([one, other]).to_csv(path := tmp_path / "two.csv", index=False)
    assert "sources_disagree" in scfsol("fit", path, "--model", "chrastil").err
    assert "sources_disagree" in scfsol("check", path, "--table", "points").err
