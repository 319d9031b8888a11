from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from scfsol.resources import bundled_data

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_real_cache(tmp_path_factory):
    """No test reads or writes the user's own index of the archive."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCFSOL_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party samples, which may not be redistributed with the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "thermoml").is_dir():
        pytest.skip("the ThermoML sample and the users' files are not at ../shared")
    return folder


@pytest.fixture(scope="session")
def thermoml_sample(shared):
    """The sample's measurements, read once for all tests. Do not change them in place."""
    from scfsol.data.thermoml import read_archive

    return read_archive(shared / "thermoml" / "sample.tgz")


@pytest.fixture(scope="session")
def besserer():
    return pd.read_csv(bundled_data("vle/besserer1975.csv"))


@pytest.fixture(scope="session")
def fitted_vle(besserer):
    from vle_mixtures import dataset_of

    from scfsol.vle.tables import fit_vle

    return fit_vle(dataset_of(besserer))
