"""Running NUTS: a model is compiled once for each shape of data, and its chains share the cores as threads."""

import os
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import jax
import numpy as np
from numpyro.infer import init_to_uniform
from numpyro.infer.hmc import hmc
from numpyro.infer.util import constrain_fn, initialize_model, potential_energy

from tbmodel.fit.diagnostics import diagnose
from tbmodel.models.posterior import Chains, Progress
from tbmodel.models.uncertainty import Floats

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)  # so that each thread runs its own chain

Model = Callable[[Mapping[str, Any]], None]
_STEPS_PER_CALL, _CAUTIOUS_ACCEPTANCE = 50, 0.995
_WORTH_REPEATING = 2_000  # draws; fewer are a trial run


@dataclass(frozen=True, eq=False)
class Run:
    draws: dict[str, Floats]  # chains × draws × …
    divergences: int
    seconds: float

    def pooled(self, name: str) -> Floats:
        return (
            self.draws[name].reshape(-1, *self.draws[name].shape[2:])
            if self.draws[name].size
            else np.empty((self.draws[name].shape[0] * self.draws[name].shape[1], 0))
        )

    def diagnostics(self, names: list[str]) -> dict[str, float]:
        checked = diagnose(self.draws[name] for name in names if self.draws[name].size)
        return {**checked, "divergences": float(self.divergences), "seconds": round(self.seconds, 1)}


@cache
def _compiled(model: Model, warmup: int, dense: tuple[str, ...], acceptance: float) -> tuple[Any, Any]:
    def energy(data: Mapping[str, Any]) -> Any:
        return partial(potential_energy, model, (data,), {})

    begin, step = hmc(potential_fn_gen=energy, algo="NUTS")

    def start(key: Any, data: Mapping[str, Any]) -> Any:
        first, second = jax.random.split(key)
        position = initialize_model(
            first, model, model_args=(data,), init_strategy=init_to_uniform(radius=0.5), validate_grad=False
        )[0].z
        return begin(
            position, warmup, dense_mass=[dense], target_accept_prob=acceptance, model_args=(data,), rng_key=second
        )

    def advance(state: Any, data: Mapping[str, Any]) -> Any:
        def one(state: Any, _unused: None) -> Any:
            state = step(state, model_args=(data,))
            return state, (constrain_fn(model, (data,), {}, state.z, return_deterministic=True), state.diverging)

        return jax.lax.scan(one, state, length=_STEPS_PER_CALL)

    return jax.jit(start), jax.jit(advance)


def sample(
    model: Model,
    data: Mapping[str, Any],
    chains: Chains,
    progress: Progress,
    *,
    dense: tuple[str, ...],
    acceptance: float,
) -> Run:
    """`dense` names the parameters whose correlations the sampler should learn.

    A run that diverges is repeated once with shorter steps, which is the usual cure.
    """
    first = _sample(model, data, chains, progress, dense, acceptance)
    if not first.divergences or chains.draws * chains.count < _WORTH_REPEATING:
        return first
    second = _sample(model, data, chains, progress, dense, _CAUTIOUS_ACCEPTANCE)
    return replace(second, seconds=first.seconds + second.seconds)


def _sample(
    model: Model, data: Mapping[str, Any], chains: Chains, progress: Progress, dense: tuple[str, ...], acceptance: float
) -> Run:
    began = time.perf_counter()
    start, advance = _compiled(model, chains.warmup, dense, acceptance)
    data = jax.device_put(dict(data))
    calls, done = -(-(chains.warmup + chains.draws) // _STEPS_PER_CALL), []

    def run_chain(state: Any, count: int) -> tuple[Any, list[Any]]:
        blocks = []
        for _call in range(count):
            state, block = advance(state, data)
            blocks.append(jax.device_get(block))
            done.append(1)
            progress(len(done) / (calls * chains.count))
        return state, blocks

    # The first call of each chain is made here, so that the threads find the model compiled.
    started = [
        run_chain(start(key, data), 1) for key in jax.random.split(jax.random.PRNGKey(chains.seed), chains.count)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        finished = list(pool.map(lambda begun: begun[1] + run_chain(begun[0], calls - 1)[1], started))
    kept = slice(chains.warmup, chains.warmup + chains.draws)
    joined = [jax.tree.map(lambda *parts: np.concatenate(parts)[kept], *blocks) for blocks in finished]
    draws, diverging = jax.tree.map(lambda *parts: np.stack(parts), *joined)
    return Run(draws, int(diverging.sum()), time.perf_counter() - began)
