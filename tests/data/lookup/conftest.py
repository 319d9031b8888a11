"""A made-up archive on real compounds, indexed once."""

import shutil

import pytest
from made_up_thermoml import (
    CO2,
    COMPOUNDS,
    ETHANOL,
    FLUID,
    OTHER,
    SOLID,
    P,
    T,
    X,
    document,
    pack,
    quantity,
    series,
)

from scfsol.data.lookup import open_index

CAFFEINE = (
    "1,3,7-trimethylxanthine</sCommonName><sCommonName>caffeine",
    "C8H10N4O2",
    "RYYVLZVUVIJVGH-UHFFFAOYSA-N",
)
ANTHRACENE = ("anthracene", "C14H10", "MWPLVEDNUUSJAV-UHFFFAOYSA-N")
MALEIC_ACID = ("maleic acid", "C4H4O4", "VZCYOOQTPOCHFL-UPHRSURJSA-N")
NEW_DRUG = (
    "compound 7</sCommonName><sCommonName>(+)-newdrugamide",
    "C20H25N3O",
    "AAAAAAAAAAAAAA-UHFFFAOYSA-N",
)
STATES = [(kelvin, kPa) for kelvin in (313, 333) for kPa in (15000, 20000, 25000, 30000)]


def block(level, *given, components=(CO2, SOLID), solids=(SOLID,)):
    y = [round(level * (kPa / 15000) ** (kelvin / 250), 9) for kelvin, kPa in STATES]
    kelvin, kPa = map(list, zip(*STATES, strict=True))
    state = quantity(T, kelvin), quantity(P, kPa)
    return series(components, (FLUID, *solids), quantity(X, y, SOLID), *state, *given)


def with_ethanol(level, fraction):
    return block(
        level, quantity("Solvent: Mole fraction", fraction, ETHANOL), components=(CO2, ETHANOL, SOLID)
    )


PAPERS = {
    "10.1/cosolvent": (CAFFEINE, with_ethanol(6e-4, 0.03), with_ethanol(9e-4, 0.05)),
    "10.1/first": (CAFFEINE, block(2e-4)),
    "10.1/mixed": (CAFFEINE, block(3e-4, components=(CO2, SOLID, OTHER), solids=(SOLID, OTHER))),
    "10.1/second": (CAFFEINE, block(5e-4)),
    "10.1/isomer": (MALEIC_ACID, block(1e-5)),
    "10.1/new": (NEW_DRUG, block(1e-5)),
    "10.1/zeros": (ANTHRACENE, block(0)),
}


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    members = [
        (f"{doi}.xml", document(*blocks, doi=doi, compounds=COMPOUNDS | {SOLID: solid}).encode())
        for doi, (solid, *blocks) in PAPERS.items()
    ]
    return pack(tmp_path_factory.mktemp("archive") / "made-up.tgz", members)


@pytest.fixture(scope="session")
def filled_cache(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("filled")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCFSOL_CACHE", str(folder))
        open_index(archive)
    return folder


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SCFSOL_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def indexed(filled_cache, empty_cache):
    return shutil.copytree(filled_cache, empty_cache)
