"""Made-up studies, computed by a textbook Peng-Robinson code that shares nothing with the library's."""

import numpy as np
import pandas as pd
import pytest

from scfsol.data.compounds import cheng_compounds
from scfsol.data.grouping import group_points
from scfsol.data.records import POINT_COLUMNS, table

R = 8.314462618
CO2 = "carbon dioxide"
# Tc, Pc, omega, solid volume, and the sublimation constants.
CONSTANTS = {
    "alpha": (750.0, 4.0, 0.30, 110.0, 13.0, 3730.0),
    "beta": (880.0, 3.2, 0.45, 150.0, 13.9, 4570.0),
    "gamma": (800.0, 4.5, 0.55, 115.0, np.nan, np.nan),
    "modifier": (510.0, 6.1, 0.60, np.nan, np.nan, np.nan),
}
CLUSTERS = {"alpha": (0.9, 34000.0, 77.0), "beta": (2.9, 12700.0, -14.0), "gamma": (2.5, 12000.0, -22.0)}


class Textbook:
    clusters = CLUSTERS

    def __init__(self):
        columns = ["Tc_K", "Pc_MPa", "omega", "solid_volume_cm3_mol", "sublimation_A", "sublimation_B_K"]
        own = pd.DataFrame.from_dict(CONSTANTS, orient="index", columns=columns).reset_index(names="name")
        self.compounds = pd.concat([cheng_compounds(), own], ignore_index=True).fillna({"inchikey": ""})
        self.constants = self.compounds.set_index("name").to_dict("index")

    def ab(self, name, T):
        c = self.constants[name]
        m = 0.37464 + 1.54226 * c["omega"] - 0.26992 * c["omega"] ** 2
        alpha, Pc = (1 + m * (1 - np.sqrt(T / c["Tc_K"]))) ** 2, c["Pc_MPa"] * 1e6
        return 0.457235528921382 * (R * c["Tc_K"]) ** 2 / Pc * alpha, 0.0777960739038885 * R * c["Tc_K"] / Pc

    @staticmethod
    def ln_phi(species, z, T, P, kij=0.0):
        a, b = np.array(species).T
        partial = (np.sqrt(np.outer(a, a)) * (1 - kij)) @ z
        A, B, s = z @ partial * P / (R * T) ** 2, z @ b * P / (R * T), np.sqrt(2)
        roots = np.roots([1, B - 1, A - 3 * B * B - 2 * B, B**3 + B * B - A * B])
        Z = min(root.real for root in roots if abs(root.imag) < 1e-12 and root.real > B)
        size = b / (z @ b)
        logarithm = np.log((Z + (1 + s) * B) / (Z + (1 - s) * B))
        return (
            size * (Z - 1)
            - np.log(Z - B)
            - A / (2 * s * B) * (2 * partial / (z @ partial) - size) * logarithm
        )

    def by_cluster(self, clusters, T, P_MPa, cosolvent=None, fraction=0.0):
        """Equations 25 to 28, in z as they are printed."""
        k, A, B = np.array(list(clusters.values())).T
        P, Pc, (aF, bF) = P_MPa * 1e6, self.constants[CO2]["Pc_MPa"] * 1e6, self.ab(CO2, T)
        a, b = np.array([self.ab(name, T) for name in clusters]).T
        species = [
            (aF, bF),
            *zip((k * np.sqrt(aF * bF) + np.sqrt(a * b)) ** 2 / (k * bF + b), k * bF + b, strict=True),
        ]
        alone = np.array([self.ln_phi([one], np.ones(1), T, Pc)[0] for one in species])
        species.append(self.ab(cosolvent or CO2, T))
        volume = np.array([self.constants[name]["solid_volume_cm3_mol"] * 1e-6 for name in clusters])
        rest = (volume * (P - Pc) - A + B * T) / (R * T) + (k - 1) * np.log(P / Pc)
        z = np.zeros(len(k))
        for _ in range(200):
            phi = self.ln_phi(species, np.r_[1 - z.sum() - fraction, z, fraction], T, P)[:-1] - alone
            denominator = (1 - fraction) ** (k - 1) * (1 - fraction - k * z.sum())
            z, before = denominator * np.exp(k * phi[0] - phi[1:] + rest), z
            if np.allclose(z, before, rtol=1e-12, atol=0):
                return z / (1 + k @ z)
        raise ArithmeticError

    def by_eos(self, k12, T, P_MPa):
        P, species = P_MPa * 1e6, [self.ab(name, T) for name in (CO2, *k12)]
        kij = np.zeros((len(species), len(species)))
        kij[0, 1:] = kij[1:, 0] = list(k12.values())
        solids = pd.DataFrame([self.constants[name] for name in k12])
        ideal = 10 ** (solids["sublimation_A"] - solids["sublimation_B_K"] / T).to_numpy() / P
        ideal = ideal * np.exp(solids["solid_volume_cm3_mol"].to_numpy() * 1e-6 * P / (R * T))
        y = np.zeros(len(k12))
        for _ in range(40):
            y = ideal / np.exp(self.ln_phi(species, np.r_[1 - y.sum(), y], T, P, kij)[1:])
        return y

    def series(self, solids, temperatures=(308.0, 318.0), pressures=(12.0, 16.0, 21.0, 28.0), **columns):
        """A series for each solid. `solids` gives each its k12, or its k, A and B."""
        rows, fluid = [], (columns.get("cosolvent"), columns.get("cosolvent_mole_fraction", 0.0))
        for T in temperatures:
            for P in pressures:
                eos = np.isscalar(next(iter(solids.values())))
                y = self.by_eos(solids, T, P) if eos else self.by_cluster(solids, T, P, *fluid)
                for name, value in zip(solids, y, strict=True):
                    others = zip(
                        ("second_solute", "third_solute"), sorted(set(solids) - {name}), strict=False
                    )
                    state = {"temperature_K": T, "pressure_MPa": P, "mole_fraction": value}
                    rows.append({"solute": name, **dict(others), **state})
        kind = "cosolvent" if fluid[0] else "mixed_solids" if len(solids) > 1 else "binary"
        return pd.DataFrame(rows).assign(**{"source": "lab", "origin": "measured", "kind": kind, **columns})

    def scaled(self, **scales):
        return {name: tuple(scale * value for value in CLUSTERS[name]) for name, scale in scales.items()}

    def binary(self, name, **options):
        return self.series({name: CLUSTERS[name]}, **options)

    @staticmethod
    def points(*series):
        rows = table(POINT_COLUMNS, pd.concat(series).assign(solvent=CO2, row=0, file="made_up.csv"))
        return table(POINT_COLUMNS, group_points(rows, 0.5))


@pytest.fixture(scope="session")
def textbook():
    return Textbook()
