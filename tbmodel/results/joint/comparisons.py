"""The joint model against other durations, against simpler models and against SUBsET, in words."""

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.joint import comparisons
from tbmodel.models.joint.estimates import VALIDATION
from tbmodel.results import scales
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.burden.shading import Shading
from tbmodel.results.fits import fit_doubts
from tbmodel.results.joint.estimates import JointFit


def model_titles() -> dict[str, str]:
    return {"national": _("National average"), "survey_only": _("Survey only"), "joint": _("Joint model")}


def durations(fit: JointFit) -> pd.DataFrame:
    """The national cases under each stored `assumption`, and the average `change` in the districts' rates."""
    titles = {
        comparisons.AS_FITTED: _("As fitted"),
        "hiv-27": _("27% have HIV"),
        "fixed-2.15": _("Fixed at 2.15 years"),
        "fixed-1": _("Fixed at 1 year"),
    }
    table = comparisons.duration_comparison(fit.data, fit.project.posteriors)
    plain = table["assumption"].map(titles)
    flagged = [_("{title} (not converged)", title=title) for title in plain]
    return table.assign(assumption=plain.where(table["has_converged"], flagged))


def is_validated(fit: JointFit) -> bool:
    return VALIDATION in fit.project.posteriors


def validation_note() -> str:
    return _(
        "Predicted prevalence per 100,000 in the surveyed districts. A district's own survey figure is very noisy, so "
        "it is no gold standard. The floor is the least prevalence that the notifications allow."
    )


def validation_doubts(fit: JointFit) -> list[str]:
    return fit_doubts(fit.project.posteriors[VALIDATION], fit.data.digest)


def validation_headings() -> dict[str, str]:
    """Of the columns that name a row of `validation_scores`."""
    return {"against": _("Compared with"), "sample": _("Sample"), "model": _("Model")}


def validation_scores(fit: JointFit) -> pd.DataFrame:
    table = comparisons.validation_table(fit.data, fit.project.posteriors[VALIDATION])
    return table.assign(
        against=table["against"].map({"survey": _("The survey"), "floored": _("The survey, raised to the floor")}),
        sample=table["sample"].map({"in": _("In sample"), "out": _("Out of sample")}),
        model=table["model"].map(model_titles()),
    )


def against_floor(fit: JointFit, model: str) -> pd.DataFrame:
    """For each surveyed district, the `floor` and one model's `prevalence`: out of sample, if that was fitted."""
    arrays = fit.project.posteriors[VALIDATION].arrays
    mean, low, high = arrays.get(f"{model}_out", arrays[f"{model}_in"])
    floor = fit.data.prevalence_floor[fit.data.survey_tested > 0]
    return pd.DataFrame({"floor": floor, "prevalence": mean, "prevalence_lo": low, "prevalence_hi": high})


def against_subset(fit: JointFit) -> pd.DataFrame:
    """Both models' rates in the last year, most different first. SUBsET's columns end in _subset."""
    subset = estimates_of(fit.project, "subset")
    return comparisons.disagreement(fit.districts(fit.years[-1]), subset.districts)


def difference_shading(fit: JointFit, compared: pd.DataFrame) -> Shading:
    """The map of `against_subset`."""
    differences = compared.set_index("area_id")["difference"].reindex(fit.areas.ids).to_numpy()
    provenance = fit.provenance + estimates_of(fit.project, "subset").provenance
    return Shading(
        _("Survey estimates against SUBsET"),
        differences,
        scales.change_scale((0.1, 0.25, 0.4, 0.6)),
        [formats.change(difference) for difference in differences],
        provenance.is_illustrative,
    )
