"""Without the compiler, by choice or because it cannot start, the fits must be the same."""

import sys

import llvmlite.binding
import numpy as np
import pandas as pd
import pytest
import vle_mixtures
from systems import generated

import scfsol
from scfsol.kernels import calling, kernel, program
from scfsol.vle.tables import VleOptions, fit_vle

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def both_ways(compute, monkeypatch):
    monkeypatch.delenv("SCFSOL_NUMPY_ONLY", raising=False)
    compiled = compute()
    monkeypatch.setenv("SCFSOL_NUMPY_ONLY", "1")
    monkeypatch.setattr(calling, "_run", lambda *_: pytest.fail("machine code ran"))
    return compiled, compute()


@pytest.mark.parametrize("name", ["pr+vdw", "pr+rao", "pr+vdw2+system", "srk+hv", "cluster2"])
def test_a_solubility_fit_is_the_same_in_numpy_alone(name, monkeypatch):
    dataset = generated("pr+vdw", {"k12": 0.12}, noise=0.05)
    compiled, plain = both_ways(lambda: scfsol.fit(dataset, name).parameters, monkeypatch)
    assert np.isfinite(compiled["value"]).all()
    pd.testing.assert_frame_equal(compiled, plain, rtol=1e-4)


def test_a_vle_fit_is_the_same_in_numpy_alone(besserer, monkeypatch):
    dataset, options = vle_mixtures.dataset_of(besserer), VleOptions(("pr+vdw",), ("f5",))
    compiled, plain = both_ways(lambda: fit_vle(dataset, options)["vle_fits"], monkeypatch)
    assert set(compiled["status"]) == set(plain["status"]) == {"ok"}
    columns = ["k12", "delta_p", "delta_y"]
    np.testing.assert_allclose(compiled[columns], plain[columns], rtol=1e-4)


@pytest.fixture(params=["not installed", "not allowed to run"])
def broken_llvm(request, monkeypatch):
    def refuse():
        raise PermissionError("cannot allocate executable memory")

    if request.param == "not installed":
        monkeypatch.setitem(sys.modules, "llvmlite.binding", None)
    else:
        monkeypatch.setattr(llvmlite.binding, "check_jit_execution", refuse)
    monkeypatch.delenv("SCFSOL_NUMPY_ONLY", raising=False)
    program.load_llvm.cache_clear()
    calling._llvm_works.cache_clear()
    yield
    calling._llvm_works.cache_clear()


def test_where_the_compiler_cannot_start_numpy_takes_over_with_one_warning(broken_llvm):
    with pytest.warns(RuntimeWarning, match="Fits still work.*SCFSOL_NUMPY_ONLY=1") as caught:
        found = [kernel(function)(np.array([4.0])).item() for function in (np.sqrt, np.square)]
    assert found == [2, 16]
    assert len(caught) == 1


def test_the_switch_never_starts_the_compiler(broken_llvm, monkeypatch):
    monkeypatch.setenv("SCFSOL_NUMPY_ONLY", "1")
    assert kernel(np.sqrt)(np.array([4.0])).item() == 2  # a warning here would be an error
