"""Several models on the same data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sir_core.errors import InputError
from sir_core.fitting.api import is_state_space
from sir_core.fitting.constant.result import ConstantFit
from sir_core.fitting.shared.assumptions import fit_parameters
from sir_core.fitting.shared.problem import COMPARTMENTS, SERIES_LABELS, available_series
from sir_core.fitting.shared.result import Fit
from sir_core.formats import listed
from sir_core.models.library import find_model
from sir_core.models.model import Model
from sir_core.types import Progress

MAX_MODELS = 8
HELD_OUT_SHARE = 0.2  # of the window, unless the fit or the caller says how many days
_ON_FREE_TRANSMISSION = (
    "Transmission adapts to each model, so a close curve does not show that a model is right. All have the "
    "same mean generation time; a latent period narrows its spread, which raises the R0 of a given growth."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    fits: tuple[Fit, ...]
    # A row a fit: model, parameters, r0, sse, aicc, delta_aicc, held_out_rmse. The state-space method adds
    # r0_low, r0_high and transmission.
    table: pd.DataFrame
    notes: tuple[str, ...]


def compare(
    fit: Fit, models: Sequence[str | Model], holdout: int | None = None, progress: Progress | None = None
) -> Comparison:
    """The fit repeated with each model, on the series that all of them predict."""
    chosen = list(dict.fromkeys(map(find_model, models)))
    if not 1 <= len(chosen) <= MAX_MODELS:
        raise InputError(f"Compare from 1 to {MAX_MODELS} models, not {len(chosen)}.")
    if "models" not in fit.diagnostics:
        raise InputError(f"The {fit.method} method cannot compare models; choose another method.")
    options, notes = fit.call.options, []
    wanted = (COMPARTMENTS,) if fit.problem.whole_state else fit.problem.names
    series = [
        name for name in wanted if all(name in available_series(fit.observations.training, m) for m in chosen)
    ] or wanted
    if len(series) < len(wanted):
        notes.append(f"All are fitted to {listed([SERIES_LABELS[name].lower() for name in series])} alone.")
    share = max(HELD_OUT_SHARE * fit.outbreak.days[-1], 2 * fit.outbreak.step)
    days = holdout or options["holdout"] or math.ceil(share)
    fits, errors = [], []
    for done, model in enumerate(chosen):
        names = fit_parameters(model)
        changes: dict[str, Any] = {"model": model, "method": fit.method, "series": series}
        changes["fix"] = {name: value for name, value in (options["fix"] or {}).items() if name in names}
        changes["free"] = [name for name in options["free"] if name in names]
        try:
            fits.append(fit.refit(**changes))
            errors.append(math.nan)
            if not _predicts_with_its_model(fit):
                continue
            # With its dates given, every model's window stays the fit's own, whatever is held out.
            split = {"start": fit.window[0], "end": fit.window[1], "holdout": days}
            held = (fits[-1] if days == options["holdout"] else fit.refit(**changes | split)).held_out
            errors[-1] = held.rmse if held else math.nan
        except InputError as error:
            notes.append(f"{model.title}: {error}")
        finally:
            if progress:
                progress((done + 1) / len(chosen))
    if not fits:
        raise InputError(notes[-1])
    table = _table(fits, errors)
    if is_state_space(fit):
        table = table.assign(
            r0_low=np.array([one.r0.low for one in fits], dtype=float),
            r0_high=np.array([one.r0.high for one in fits], dtype=float),
            transmission=[one.transmission for one in fits if is_state_space(one)],
        )
        notes.append(_ON_FREE_TRANSMISSION)
    else:
        notes.append(_on_aicc(table, fit.loglik is None))
    if _predicts_with_its_model(fit):
        notes.append(f"The held-out error is that of a fit without the last {days} days.")
    return Comparison(tuple(fits), table, tuple(notes))


def _predicts_with_its_model(fit: Fit) -> bool:
    """A forecast is the same whichever model was fitted, so its error cannot tell them apart."""
    return not (is_state_space(fit) and fit.forecasts)


def _table(fits: list[Fit], errors: list[float]) -> pd.DataFrame:
    counts = [fit.objective.counts.observed for fit in fits if isinstance(fit, ConstantFit)]
    alike = all(np.array_equal(counts[0], other) for other in counts)
    aicc = pd.Series([fit.aicc if alike else None for fit in fits], dtype=float)
    return pd.DataFrame(
        {
            "model": [fit.model.title for fit in fits],
            "parameters": [len(fit.free) for fit in fits],
            "r0": [fit.best["r0"] for fit in fits],
            "sse": [fit.sse for fit in fits],
            "aicc": aicc,
            "delta_aicc": aicc - aicc.min(),
            "held_out_rmse": errors,
        }
    )


def _on_aicc(table: pd.DataFrame, least_squares: bool) -> str:
    if least_squares:
        return "Least squares gives no likelihood, so there is no AICc; go by the held-out error."
    if table["aicc"].isna().any():
        return "There is no AICc, since the models are fitted to different counts, or to too few."
    leaders = list(table["model"][table["delta_aicc"] < 2])
    if len(leaders) > 1:
        return f"By AICc the data cannot choose between {listed(leaders)}: they are within 2 of each other."
    return f"By AICc the data favour {leaders[0]}."
