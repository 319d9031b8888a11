"""A file's own densities, which differ from the reference equation's, carry over to predictions."""

import numpy as np
import pytest
from systems import generated

import scfsol
from scfsol.data.density import solvent_density
from scfsol.evaluate.grid import pressure_grid

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TEMPERATURES, PRESSURES = [308.0, 318.0, 328.0], [12.0, 16.0, 20.0, 24.0]


def stated(ratio, **columns):
    """Made-up points whose densities are the reference's times `ratio(T, P)`."""
    points = generated(
        "chrastil", {"k": 4.5, "alpha": -4500.0, "beta": -14.5}, pressures=PRESSURES, noise=0.03
    ).points
    points["density_kg_m3"] *= ratio(points["temperature_K"], points["pressure_MPa"])
    names = ["solute", "solvent", "temperature_K", "pressure_MPa", "mole_fraction", "density_kg_m3"]
    return scfsol.read(points[names].assign(**columns))


def like_a_cubic(temperature, pressure):
    return 0.85 + 0.006 * pressure - 0.001 * (temperature - 308)


@pytest.mark.parametrize("solvent", ["carbon dioxide", "my own blend"])
@pytest.mark.parametrize("name", ["auto", "chrastil", "mst", "gordillo"])
def test_a_measured_state_is_predicted_as_it_was_fitted(name, solvent, tmp_path):
    dataset = stated(like_a_cubic, solvent=solvent)
    fitted = scfsol.compare(dataset, name)["predictions"]["calculated"].to_numpy()
    scfsol.fit(dataset, name).save(tmp_path / "model.json")
    found = scfsol.load(tmp_path / "model.json").predict(TEMPERATURES, PRESSURES)
    assert found["mole_fraction"].to_numpy() == pytest.approx(fitted, rel=1e-9)
    assert found["density_kg_m3"].tolist() == dataset.points["density_kg_m3"].tolist()


def test_between_the_points_the_ratio_is_interpolated():
    found = scfsol.fit(stated(like_a_cubic), "chrastil").predict([313, 321], [14, 21])
    state = found["temperature_K"], found["pressure_MPa"]
    expected = solvent_density("CO2", *state) * like_a_cubic(*state)
    assert found["density_kg_m3"].tolist() == pytest.approx(expected.tolist(), rel=2e-3)


def test_a_common_factor_moves_no_curve_and_no_crossover():
    plain, scaled = stated(lambda t, p: 1.0), stated(lambda t, p: 0.9)
    before, after = (
        scfsol.fit(dataset, "chrastil").predict([303, 313], [14, 30]) for dataset in (plain, scaled)
    )
    for column in ("mole_fraction", "crossover_pressure_MPa"):
        assert after[column].tolist() == pytest.approx(before[column].tolist(), rel=1e-6)
    assert after["g_per_L"].tolist() == pytest.approx((0.9 * before["g_per_L"]).tolist(), rel=1e-6)
    assert np.allclose(pressure_grid(scaled)["density_kg_m3"], 0.9 * pressure_grid(plain)["density_kg_m3"])


def test_with_no_reference_equation_only_the_measured_isotherms_have_densities():
    found = scfsol.fit(stated(like_a_cubic, solvent="my own blend"), "chrastil").predict([308, 313], [14, 30])
    assert found["status"].tolist() == ["ok", "missing_density", "missing_density", "missing_density"]


def test_a_journals_table_is_predicted_as_measured(tmp_path):
    rows = "308,120,725,6.06 308,160,808,8.80 308,200,862,11.00 308,240,904,13.00"
    rows += " 318,120,604,4.47 318,160,727,9.14 318,200,798,12.80 318,240,848,15.90"
    rows += " 328,120,471,1.84 328,160,641,8.15 328,200,730,13.60 328,240,790,18.30"
    path = tmp_path / "made-up.csv"
    path.write_text("\n".join(["T (K),P (bar),rho (kg/m3),y x 10^5", *rows.split()]))
    (row,) = scfsol.fit(path, solute="caffeine", solvent="CO2").predict(318, 12).itertuples()
    assert row.lower < 4.47e-5 < row.upper and row.mole_fraction == pytest.approx(4.47e-5, rel=0.02)
