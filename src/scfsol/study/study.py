"""The one route from a dataset to its tables. The command, the Python API and the workflow all take it."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import pandas as pd

from scfsol.data.columns import stacked
from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.statistics import statistics
from scfsol.evaluate.tables import tables_of
from scfsol.evaluate.validation import validate
from scfsol.fitting.model import Model
from scfsol.models.batches import binary_points
from scfsol.models.empirical.own import own_equation
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import rule_pools, rule_variants
from scfsol.models.escobar_rule.model import regressed_cubics, regressed_solids
from scfsol.models.registry import default_cosolvent_models, default_models
from scfsol.study.cosolvents import CosolventStudy

if TYPE_CHECKING:
    from scfsol.vle.options import VleOptions

Tables = dict[str, pd.DataFrame]


@dataclass
class Study:
    """Each group of tables is computed when it is asked for, and all share the same fits."""

    dataset: Dataset
    options: FitOptions = field(default_factory=FitOptions)
    cosolvent: str = ""  # the one that the user named, as the tables spell it
    about_cosolvent: bool = False  # whether the user asked for a cosolvent, or for a model of one
    named: tuple[Model, ...] = ()  # the models that the user asked for, beside any defaults

    @classmethod
    def of_one_file(
        cls,
        dataset: Dataset,
        models: Iterable[str | Model] = (),
        objective: str | None = None,
        weighted: bool = False,
        rule_coefficients: pd.DataFrame | None = None,
        cosolvent: str | None = None,
        score_molten: bool = False,
        *,
        equations: Iterable[str] = (),
    ) -> Self:
        """By default with the workflow's models. Without a study's C0 and C1, they are regressed here."""
        chosen, own, name = list(models), list(map(own_equation, equations)), ""
        named = FitOptions.of([*chosen, *own])
        defaults = FitOptions.of([] if chosen else [*default_models(), *default_cosolvent_models()])
        if cosolvent is not None:
            dataset, name = choose_cosolvent(dataset, cosolvent)
        options = FitOptions.of(
            [*defaults.models, *named.models], objective, weighted=weighted, score_molten=score_molten
        )
        about_cosolvent = bool(name) or named.taking("binary").models != named.models
        if weighted and not (dataset.points["uncertainty"] > 0).any():
            warnings.warn("no point states an uncertainty, so all have the same weight", stacklevel=3)
        if cubics := regressed_cubics(options.models):
            if rule_coefficients is None:
                isotherms = {
                    solid: a12_tables(dataset, cubics, solid)[solid.table("isotherm_coefficients")]
                    for solid in regressed_solids(options.models)
                }
                rule_coefficients = rule_variants(isotherms, cubics, {})
            options = replace(options, pools=rule_pools(rule_coefficients))
        return cls(dataset, options, name, about_cosolvent, named.models)

    @cached_property
    def binaries(self) -> ModelSet:
        """The systems of one solid in a pure solvent, with the models that take them."""
        options, points = self.options.taking("binary"), binary_points(self.dataset.points)
        return ModelSet(points if options.models else points[:0], self.dataset.compounds, options)

    @cached_property
    def cosolvents(self) -> CosolventStudy:
        """The cosolvent systems, with the models that take them."""
        return CosolventStudy(self.dataset, self.options.taking("cosolvent"))

    def asked_for(self, tables: Callable[["Study | CosolventStudy"], Tables]) -> Tables:
        """These tables of the binaries; or, in a study about a cosolvent, of the cosolvent systems.

        A named model that takes no cosolvent is then still fitted to the binaries, and its rows follow.
        """
        if not self.about_cosolvent:
            return tables(self)
        self.require_cosolvent_points()
        found = tables(self.cosolvents)
        if others := self._named_for_binaries_only:
            binary = tables(Study(self.dataset, replace(self.options, models=others)))
            for name, frame in found.items():
                columns = {str(column): str(dtype) for column, dtype in frame.dtypes.items()}
                found[name] = stacked(columns, [frame, binary[name].assign(n_concentrations=0)])
        return found

    @property
    def _named_for_binaries_only(self) -> tuple[Model, ...]:
        return tuple(model for model in self.named if "cosolvent" not in model.kinds)

    @property
    def wants_binaries(self) -> bool:
        """Whether a summary should show them, or only the cosolvent systems that were asked for."""
        only_cosolvents = (
            self.about_cosolvent and len(self.cosolvents.points) and not self._named_for_binaries_only
        )
        return bool(len(self.binaries.points)) and not only_cosolvents

    def check_cosolvent_is_measured(self) -> None:
        """For a summary of the data: refuse a model with nothing to fit, and explain an idle name."""
        if self.about_cosolvent and self.cosolvents.points.empty:
            if any("binary" not in model.kinds for model in self.named):
                self.require_cosolvent_points()
            remedy = "`scfsol predict` with --cosolvent-fraction gives an estimate"
            warnings.warn(f"the data hold no point with {self.cosolvent}; {remedy}", stacklevel=3)

    def require_cosolvent_points(self) -> None:
        if self.cosolvents.points.empty and self.cosolvents.options.models:
            raise InputError(
                f"The data hold no solubility with a known amount of {self.cosolvent or 'a cosolvent'}. "
                "Add the columns cosolvent and cosolvent_mole_fraction. Without them, only auto can predict "
                "with a cosolvent, as an estimate."
            )

    def fit_tables(self, grid: pd.DataFrame | None = None) -> Tables:
        """With a `pressure_grid`, the curves too."""
        return tables_of(self.binaries, grid)

    def validation_tables(self) -> Tables:
        return dict(self._validation)

    @cached_property
    def _validation(self) -> Tables:
        return validate(self.binaries)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """For each system and model, the errors of its fit and on left-out points."""
        return statistics(self.binaries, self._validation["validation"])

    def unseen_fits(self) -> pd.DataFrame:
        """The table of fits, with each system kept out of what the models learn from others."""
        models = self.binaries
        return tables_of(ModelSet(models.points, models.compounds, models.options, unseen=True))["fits"]

    def mixture_tables(self, refit_k: bool = True) -> Tables:
        from scfsol.models.mixtures.tables import model_mixtures

        return model_mixtures(self.dataset.points, self.dataset.compounds, refit_k=refit_k)

    def vle_tables(self, options: "VleOptions") -> Tables:
        """With `findings` on the rows that the fits leave out."""
        from scfsol.vle.tables import fit_vle

        return fit_vle(self.dataset, options)


def one_objective(given: str | Iterable[str] | None) -> str | None:
    """VLE is fitted by each objective that is asked for, but a solubility by one."""
    names = [given] if isinstance(given, str) else list(dict.fromkeys(given or ()))
    if len(names) > 1:
        raise InputError(f"--objective is given as {' and '.join(names)}, but a solubility fit takes one.")
    return names[0] if names else None
