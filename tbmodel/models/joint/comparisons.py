"""The joint model against other durations of illness, against simpler models, and against SUBsET."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from tbmodel.models.joint.estimates import JOINT, JointEstimates
from tbmodel.models.joint.inputs import JointData
from tbmodel.models.shared.areas import PER
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.uncertainty import Floats, Ranged

MODELS = ("national", "survey_only", "joint")
AS_FITTED = "as-fitted"


def variant_name(variant: str) -> str:
    """The name under which a project stores the draws for another duration."""
    return f"{JOINT}-{variant}"


def duration_comparison(data: JointData, posteriors: Mapping[str, Posterior]) -> pd.DataFrame:
    """Each stored duration assumption: the national cases, and the average change in the districts' incidence."""
    fits = {AS_FITTED: posteriors[JOINT]}
    for variant in data.duration.variants():
        if variant_name(variant) in posteriors:
            fits[variant] = posteriors[variant_name(variant)]
    fitted_rates = JointEstimates(data, posteriors[JOINT]).rates.mean(axis=1)
    rows = []
    for variant, fit in fits.items():
        rates = JointEstimates(data, fit).rates
        cases = Ranged.mean_of(data.population[:, -1] @ rates / PER).columns("cases")
        change = (rates.mean(axis=1) / fitted_rates).mean() - 1
        rows.append({"assumption": variant, "has_converged": fit.has_converged, **cases, "change": change})
    return pd.DataFrame(rows).astype(dict.fromkeys(["cases", "cases_lo", "cases_hi", "change"], float))


def validation_table(data: JointData, validation: Posterior) -> pd.DataFrame:
    """Each model's predictions for the surveyed districts, against the survey and the survey raised to the floor."""
    surveyed = data.survey_tested > 0
    measured = PER * data.survey_cases[surveyed] / data.survey_tested[surveyed]
    truths = {"survey": measured, "floored": np.maximum(measured, data.prevalence_floor[surveyed])}
    rows = []
    for against, sample, model in product(truths, ("in", "out"), MODELS):
        predicted = validation.arrays.get(f"{model}_{sample}")
        if predicted is not None and predicted.shape[1] == len(measured):
            scores = _scores(Ranged(*predicted), truths[against])
            rows.append({"against": against, "sample": sample, "model": model, **scores})
    return pd.DataFrame(rows, columns=["against", "sample", "model", "rmse", "correlation", "width"])


def _scores(predicted: Ranged, truth: Floats) -> dict[str, float]:
    do_both_vary = np.ptp(predicted.value) and np.ptp(truth)
    return {
        "rmse": np.sqrt(np.mean((predicted.value - truth) ** 2)),
        "correlation": np.corrcoef(predicted.value, truth)[0, 1] if do_both_vary else np.nan,
        "width": float(np.mean(predicted.high - predicted.low)),
    }


def disagreement(joint: pd.DataFrame, subset: pd.DataFrame) -> pd.DataFrame:
    """The two models' rates for the districts that both have, most different first.

    `apart` means the ranges do not meet.
    """
    keys = ["area_id", "rate", "rate_lo", "rate_hi"]
    both = joint[["area_name", *keys]].merge(subset[keys], on="area_id", suffixes=("", "_subset"))
    both["difference"] = both["rate"] / both["rate_subset"] - 1
    both["apart"] = (both["rate_lo"] > both["rate_hi_subset"]) | (both["rate_hi"] < both["rate_lo_subset"])
    return both.sort_values(
        "difference", key=lambda change: -np.abs(np.log1p(change)), ignore_index=True, kind="stable"
    )
