"""The fitted models' P-x-y envelopes, for figures."""

import numpy as np
import pandas as pd

from scfsol.arrays import take
from scfsol.data.records import Dataset
from scfsol.equilibrium.bubble import logit
from scfsol.equilibrium.envelope import Envelope, trace_envelopes
from scfsol.vle.isotherms import select_isotherms, swapped
from scfsol.vle.model import VleModel
from scfsol.vle.objectives import bubble_points
from scfsol.vle.options import VleOptions

# Some envelopes never close, so a curve stops at this multiple of the highest pressure measured, or of
# the higher critical pressure of the two components if that is more.
PRESSURE_REACH = 3.0


def vle_envelopes(
    dataset: Dataset, fits: pd.DataFrame, options: VleOptions
) -> dict[tuple[str, str, str], Envelope]:
    """The envelope of each fit that has a bubble point, by model, objective and isotherm_id.

    Compositions are those of the fit's component_1. `options` are those that made the fits.
    """
    isotherms = select_isotherms(dataset, options)
    position = pd.Index(isotherms.summary["isotherm_id"])
    envelopes = {}
    for name, own in fits[fits["k12"].notna() & fits["isotherm_id"].isin(position)].groupby("model"):
        model = VleModel(str(name), options.nrtl_alpha)
        chosen = position.get_indexer(own["isotherm_id"])
        turned = isotherms.summary["turned"].to_numpy()[chosen]
        parameters = own[list(model.parameter_names)].to_numpy().T.copy()
        parameters[1:] = np.where(turned, parameters[:0:-1], parameters[1:])

        curves, rows = isotherms.groups.select(chosen)
        components = take(isotherms.components, chosen)
        # The points of an isotherm scatter a little in T, and a curve has one.
        pure = take(model.pure(components, own["temperature_K"].to_numpy()), curves.index)
        points = take(isotherms.points(model), rows)._replace(pure=pure)
        found = bubble_points(model, points, curves.spread(parameters))
        reach = PRESSURE_REACH * np.maximum(
            np.exp(curves.max(points.ln_pressure)), components.Pc_Pa.max(axis=0)
        )
        solved = np.flatnonzero(found.is_bubble & (points.x1 > 0) & (points.x1 < 1))
        curve = curves.index[solved]
        traced = trace_envelopes(
            model.binary(take(pure, solved), parameters[:, curve]),
            curve,
            np.array([logit(points.x1), found.ln_pressure, found.vapour_logit])[:, solved],
            reach[curve],
        )
        keys = list(zip(own["model"], own["objective"], own["isotherm_id"], strict=True))
        for number, envelope in zip(np.unique(curve), traced, strict=True):
            x1, y1 = swapped(envelope.x1, turned[number]), swapped(envelope.y1, turned[number])
            envelopes[keys[number]] = envelope._replace(x1=x1, y1=y1)
    return envelopes
