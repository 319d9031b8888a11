"""Small inputs for the VLE tests. The constants are test inputs, not reference values."""

import numpy as np
import pytest

from scfsol.data.records import COMPOUND_COLUMNS, VLE_POINT_COLUMNS, Dataset, table
from scfsol.thermo.cubics import Components
from scfsol.vle.model import VleModel

CO2, ISOPENTANE = "carbon dioxide", "isopentane"
COMPOUNDS = table(
    COMPOUND_COLUMNS,
    [
        {"name": CO2, "Tc_K": 304.1, "Pc_MPa": 7.38, "omega": 0.239, "formula": "CO2"},
        {"name": ISOPENTANE, "Tc_K": 460.4, "Pc_MPa": 3.39, "omega": 0.227, "formula": "C5H12"},
        {"name": "ethane", "Tc_K": 305.35, "Pc_MPa": 4.88, "omega": 0.098, "formula": "C2H6"},
    ],
)


def dataset_of(points, compounds=COMPOUNDS):
    points = points.assign(file="f.csv", source=points.get("source", "s"), row=points.index + 2)
    pair = points[["component_1", "component_2"]].apply(lambda names: "+".join(sorted(names)), axis=1)
    points["isotherm_id"] = points["source"] + pair + points["temperature_K"].astype(str)
    return Dataset(vle_points=table(VLE_POINT_COLUMNS, points), compounds=compounds)


def pure_of(model, temperature_K, size, names=(CO2, ISOPENTANE)):
    own = COMPOUNDS.set_index("name").loc[list(names)]
    constants = (own["Tc_K"], own["Pc_MPa"] * 1e6, own["omega"], [np.nan] * 2, [0.0] * 2)
    components = Components(*(np.repeat(np.array(pair)[:, None], size, axis=1) for pair in constants))
    return model.pure(components, np.full(size, temperature_K))


def binary_of(name, temperature_K, parameters, size, names=(CO2, ISOPENTANE)):
    model = VleModel(name)
    return model.binary(pure_of(model, temperature_K, size, names), np.outer(parameters, np.ones(size)))


def phasepy_eos(k12, tau12, tau21, alpha=0.3):
    phasepy = pytest.importorskip("phasepy", reason="phasepy does not install on Python 3.13 and newer")

    light, heavy = (
        phasepy.component(name=row.name, Tc=row.Tc_K, Pc=10 * row.Pc_MPa, w=row.omega)
        for row in COMPOUNDS.iloc[:2].itertuples()
    )
    mix = phasepy.mixture(light, heavy)
    off_diagonal = 1 - np.eye(2)
    mix.NRTL(alpha * off_diagonal, np.zeros((2, 2)), np.array([[0, tau12], [tau21, 0]], dtype=float))
    mix.kij_ws(k12 * off_diagonal)
    return phasepy.preos(mix, "ws_nrtl")


def phasepy_bubble_point(*arguments, **options):
    return pytest.importorskip("phasepy.equilibrium").bubblePy(*arguments, **options)
