from pathlib import Path

import pytest

from scfsol.data.conversion import cosolvent_mole_fraction, to_mole_fraction
from scfsol.data.ingest import ingest
from scfsol.data.readers import ReadOptions, read_file

CAFFEINE, CO2, METHANOL = 194.19, 44.01, 32.04


@pytest.fixture
def load(tmp_path):
    """Reads a path, or a text whose lines are parted by ` // `, as caffeine in CO2."""

    def load(content, screened=False, **options):
        path = content
        if not isinstance(content, Path):
            (path := tmp_path / "a.csv").write_text(content.replace(" // ", "\n") + "\n", encoding="utf-8")
        data = read_file(path, ReadOptions.from_config({"solute": "caffeine", "solvent": "CO2", **options}))
        if screened:
            dataset = ingest(data, densities=False)
            return Loaded(dataset.points, dataset.vle_points, dataset.findings)
        return Loaded(converted(data.solubility), data.vle, data.findings)

    return load


def converted(rows):
    """Ingest's conversions without its look-ups and checks, which take most of its time."""
    masses = {"solute_molar_mass_g_mol": CAFFEINE, "solvent_molar_mass_g_mol": CO2}
    y, uncertainty = to_mole_fraction(rows.solubility, rows.basis, uncertainty=rows.uncertainty, **masses)
    by_mass = cosolvent_mole_fraction(rows.cosolvent_mass_fraction, METHANOL, CO2)
    z = rows.cosolvent_mole_fraction.where(rows.cosolvent_mass_fraction.isna(), by_mass)
    cosolvent = {"cosolvent": rows.cosolvent.where(z != 0, ""), "cosolvent_mole_fraction": z.where(z != 0)}
    return rows.assign(mole_fraction=y, uncertainty=uncertainty, **cosolvent)


class Loaded:
    def __init__(self, points, vle, findings):
        self.points, self.vle = points, vle
        # Those on a compound's constants are not the readers' business.
        self.doubts = findings[
            (findings.severity != "info") & ~findings.check.str.contains("compound|property")
        ]
        self.checks = sorted(set(self.doubts.check))

    def systems(self):
        """By solute and cosolvent, 10^5 y in the order of T and P."""
        found = {}
        for point in self.points.sort_values(["temperature_K", "pressure_MPa"], kind="stable").itertuples():
            name = f"{point.solute} {point.cosolvent} {point.cosolvent_mole_fraction:.3g}".removesuffix("nan")
            found.setdefault(name.strip().lower(), []).append(float(f"{1e5 * point.mole_fraction:.4g}"))
        return found

    def states(self):
        return sorted(set(zip(self.points.temperature_K, self.points.pressure_MPa, strict=True)))
