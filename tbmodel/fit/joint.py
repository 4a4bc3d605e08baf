"""The joint model of survey and notifications, and the survey-only comparator, under the appendix's priors.

Notifications fix incidence × completeness tightly and each of the two loosely. So each district's values are sampled as
standardised departures from their approximate conditional posterior. These are exact changes of variable, with their
Jacobians: the approximations affect only how fast the sampler moves.
"""

from collections.abc import Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import distributions

from tbmodel.fit.sampler import Run, sample
from tbmodel.models.joint_data import JointData, standardised
from tbmodel.models.posterior import Chains, Posterior, Progress
from tbmodel.models.subset import PER
from tbmodel.models.uncertainty import Floats

PRIOR_SD, NOISE_MEAN = 3.0, 0.25
_TYPICAL_LOG_RATE = np.log(200 / PER)
_STORED_DRAWS = 1_000
_FIELDS = ("incidence", "level", "slope")


def _free(name: str, shape: tuple[int, ...] = ()) -> Any:
    return numpyro.sample(name, distributions.ImproperUniform(distributions.constraints.real, (), shape))


def _prior(name: str, value: Any, mean: float = 0) -> Any:
    numpyro.factor(f"{name}_prior", -0.5 * jnp.sum(((value - mean) / PRIOR_SD) ** 2))
    return numpyro.deterministic(name, value)


def _scale(name: str, mean: float) -> Any:
    """A standard deviation with an exponential prior, sampled as its softplus inverse."""
    raw = _free(f"raw_{name}")
    value = numpyro.deterministic(name, 0.2 * jax.nn.softplus(raw + 1))
    numpyro.factor(f"{name}_prior", jax.nn.log_sigmoid(raw + 1) - value / mean)
    return value


def _variances(name: str, data: Mapping[str, Any], *, noise: bool) -> Any:
    """A field's variance along each eigenvector: a proper CAR, precision (Deg − ρW)/σ², plus independent noise."""
    rho = numpyro.sample(f"rho_{name}", distributions.Beta(2.5, 1.5))
    variances = _scale(f"sigma_{name}", 1.0) ** 2 / (1 - rho * data["eigenvalues"])
    return variances + data["noise_scale"] * _scale(f"noise_{name}", NOISE_MEAN) ** 2 if noise else variances


def _field_density(name: str, departures: Any, variances: Any, data: Mapping[str, Any]) -> None:
    numpyro.factor(
        f"{name}_field", -0.5 * jnp.sum((data["to_eigen"] @ departures) ** 2 / variances + jnp.log(variances))
    )


def _conditional(name: str, prior_mean: Any, prior_variance: Any, observed: Any, precision: Any) -> Any:
    """A value drawn about where a normal prior and a normal observation would put it."""
    variance = 1 / (1 / prior_variance + precision)
    numpyro.factor(f"{name}_jacobian", 0.5 * jnp.sum(jnp.log(variance)))
    return variance * (prior_mean / prior_variance + precision * observed) + jnp.sqrt(variance) * _free(
        name, variance.shape
    )


def _poisson(name: str, counts: Any, exposure: Any, log_rate: Any) -> None:
    numpyro.factor(name, jnp.sum(counts * log_rate - exposure * jnp.exp(log_rate)))


def _joint(data: Mapping[str, Any]) -> None:
    to_eigen, from_eigen, x, h = data["to_eigen"], data["from_eigen"], data["x"], data["h"]
    g = _prior("mean_level", _free("raw_level"))
    missing = jax.nn.sigmoid(-g)  # how much log completeness moves with its logit
    a = _prior(
        "intercept", data["mean_log_rate"] + 0.1 * _free("raw_intercept") - jax.nn.log_sigmoid(g), _TYPICAL_LOG_RATE
    )
    mean_incidence = a + x @ _prior("incidence_effects", 0.1 * _free("raw_b", (x.shape[1],)))
    mean_level = g + h @ _prior("completeness_effects", 0.1 * _free("raw_c", (h.shape[1],)))
    k = _prior("mean_slope", 0.3 * _free("raw_k"))
    of_incidence, of_level, of_slope = (_variances(name, data, noise=name != "slope") for name in _FIELDS)

    surprise = to_eigen @ (data["log_rate"] - mean_incidence - jax.nn.log_sigmoid(mean_level))
    eigen_level = _conditional(
        "z_level", 0, of_level, surprise / missing, missing**2 / (of_incidence + data["rate_noise"])
    )
    numpyro.factor("level_field", -0.5 * jnp.sum(eigen_level**2 / of_level + jnp.log(of_level)))
    level = numpyro.deterministic("level", mean_level + from_eigen @ eigen_level)

    unreported = jax.nn.sigmoid(-level)
    slope = _conditional(
        "z_slope", k, data["marginal"] @ of_slope, data["trend"] / unreported, unreported**2 * data["trend_precision"]
    )
    _field_density("slope", numpyro.deterministic("slope", slope) - k, of_slope, data)

    log_completeness = jax.nn.log_sigmoid(level[:, None] + slope[:, None] * data["time"])
    implied = data["log_rate"] - jnp.log(jnp.sum(data["exposure_share"] * jnp.exp(log_completeness), axis=1))
    log_incidence = _conditional(
        "z_incidence", mean_incidence, data["marginal"] @ of_incidence, implied, data["rate_precision"]
    )
    _field_density(
        "incidence", numpyro.deterministic("log_incidence", log_incidence) - mean_incidence, of_incidence, data
    )

    _poisson("notifications", data["notified"], data["exposure"], log_incidence[:, None] + log_completeness)
    duration = data["duration"][0] - data["duration"][1] * jax.nn.sigmoid(level + slope * data["survey_time"])
    _poisson("survey", data["cases"], data["tested"], log_incidence + jnp.log(duration))


def _survey_only(data: Mapping[str, Any]) -> None:
    x = data["x"]
    mean = _prior("intercept", data["log_crude"] + 0.1 * _free("raw_intercept"), _TYPICAL_LOG_RATE)
    mean += x @ _prior("incidence_effects", 0.1 * _free("raw_b", (x.shape[1],)))
    field = jnp.sqrt(_variances("incidence", data, noise=True)) * numpyro.sample(
        "z", distributions.Normal().expand((len(x),))
    )
    _poisson(
        "survey",
        data["cases"],
        data["tested"],
        numpyro.deterministic("log_prevalence", mean + data["from_eigen"] @ field),
    )


def _prepared(data: JointData) -> dict[str, Any]:
    count = len(data.ids)
    adjacency = np.zeros((count, count))
    adjacency[tuple(data.neighbours.T)] = 1
    adjacency += adjacency.T
    root = np.sqrt(adjacency.sum(axis=1))
    eigenvalues, vectors = np.linalg.eigh(adjacency / np.outer(root, root))
    time = np.array([data.time(year) for year in data.years])
    exposure, notified = np.where(np.isnan(data.notified), 0, data.population), np.nan_to_num(data.notified)
    reported = np.where(exposure.sum(axis=1, keepdims=True) > 0, exposure, data.population)
    share, total = reported / reported.sum(axis=1, keepdims=True), notified.sum(axis=1)
    mean_log_rate = np.log(total.sum() / exposure.sum())
    centred = time - (share @ time)[:, None]
    trend_precision = total * (share * centred**2).sum(axis=1)
    return {
        "eigenvalues": np.minimum(eigenvalues, 1),
        "to_eigen": vectors.T * root,
        "from_eigen": vectors / root[:, None],
        "marginal": (vectors / root[:, None]) ** 2,
        "noise_scale": 1
        / np.mean(1 / root**2),  # noise shares the CAR's eigenvectors, so its variance is right on average
        "x": standardised(data.incidence_covariates, count),
        "h": standardised(data.completeness_covariates, count),
        "time": time,
        "survey_time": data.time(data.survey_year),
        "exposure": exposure,
        "exposure_share": share,
        "notified": notified,
        "log_rate": np.log((total + 0.5) / (exposure.sum(axis=1) + 0.5 / np.exp(mean_log_rate))),
        "mean_log_rate": mean_log_rate,
        "rate_precision": total,
        "rate_noise": np.mean(root**2 / (total + 1)),
        "trend": (notified * centred).sum(axis=1) / np.maximum(trend_precision, 1e-9),
        "trend_precision": trend_precision,
        "tested": data.survey_tested.astype(float),
        "cases": data.survey_cases.astype(float),
        "log_crude": np.log(data.survey_cases.sum() / data.survey_tested.sum()),
        "duration": np.array(data.duration.line, dtype=float),
    }


def _stored(run: Run, names: list[str], most: int) -> dict[str, Floats]:
    pooled = {name: run.pooled(name) for name in names}
    total = len(pooled[names[0]])
    kept = np.linspace(0, total - 1, min(total, most)).round().astype(int)
    return {name: values[kept].astype(np.float32) for name, values in pooled.items()}


def fit_joint(
    data: JointData, chains: Chains, progress: Progress = lambda _done: None, stored_draws: int = _STORED_DRAWS
) -> Posterior:
    spreads = [*(f"sigma_{name}" for name in _FIELDS), "noise_incidence", "noise_level"]
    dense = (
        "raw_level",
        "raw_intercept",
        "raw_b",
        "raw_c",
        "raw_k",
        *(f"raw_{name}" for name in spreads),
        *(f"rho_{name}" for name in _FIELDS),
    )
    run = sample(_joint, _prepared(data), chains, progress, dense=dense, acceptance=0.95)
    names = [
        "log_incidence",
        "level",
        "slope",
        "incidence_effects",
        "completeness_effects",
        "intercept",
        "mean_level",
        "mean_slope",
    ]
    names += [*spreads, *(f"rho_{name}" for name in _FIELDS)]
    arrays = {**_stored(run, names, stored_draws), "duration": np.array(data.duration.line)}
    return Posterior(arrays, data.digest, run.diagnostics(names))


def fit_survey_only(data: JointData, chains: Chains, progress: Progress = lambda _done: None) -> Posterior:
    run = sample(_survey_only, _prepared(data), chains, progress, dense=("raw_intercept", "raw_b"), acceptance=0.95)
    return Posterior(_stored(run, ["log_prevalence"], _STORED_DRAWS), data.digest, run.diagnostics(["log_prevalence"]))
