"""The survey model in JAGS, written as the paper states it: the independent check on the NumPyro fit."""

import subprocess
import time

import numpy as np

MODEL = """model {
  for (i in 1:rows) {
    logit(p[i]) <- inprod(x[i, ], beta) + gamma[cluster[i]]
    cases[i] ~ dbin(p[i], tested[i])
  }
  for (j in 1:terms) { beta[j] ~ dnorm(0, 1 / 100^2) }
  for (c in 1:clusters) { gamma[c] ~ dnorm(0, 1 / sigma^2) }
  sigma ~ dgamma(1, 0.01)
}"""


def _as_r(**values):
    def written(value):
        numbers = f"c({', '.join(map(repr, np.ravel(value, 'F').tolist()))})"
        return f"structure({numbers}, .Dim = c{np.shape(value)})" if np.ndim(value) == 2 else numbers

    return "".join(f'"{name}" <- {written(value)}\n' for name, value in values.items())


def run_jags(executable, rows, folder, warmup, draws, *, glm=False):
    """Two chains side by side. Gives chains × draws × (each β, then σ), and the seconds taken."""
    count, terms = rows.terms.shape
    (folder / "model.bug").write_text(MODEL)
    (folder / "data.R").write_text(
        _as_r(x=rows.terms, cluster=rows.cluster + 1, cases=rows.cases, tested=rows.tested)
        + _as_r(rows=count, terms=terms, clusters=rows.cluster.max() + 1)
    )
    began, running = time.perf_counter(), []
    for chain in (1, 2):
        start = _as_r(beta=[-5.0 - chain / 2, *[0.0] * (terms - 1)], sigma=0.25 * chain, **{".RNG.seed": chain})
        (folder / f"start{chain}.R").write_text(start + '".RNG.name" <- "base::Mersenne-Twister"\n')
        script = ["load glm"] * glm + ["model in model.bug", "data in data.R", "compile"]
        script += [f"parameters in start{chain}.R", "initialize", f"update {warmup}", "monitor beta", "monitor sigma"]
        script += [f"update {draws}", f"coda *, stem(run{chain})", ""]
        (folder / f"run{chain}.cmd").write_text("\n".join(script))
        running.append(subprocess.Popen([executable, f"run{chain}.cmd"], cwd=folder, stdout=subprocess.DEVNULL))
    if any([process.wait() for process in running]):  # noqa: C419 - both must be waited for
        raise RuntimeError("JAGS failed")
    seconds = time.perf_counter() - began
    chains = [np.loadtxt(folder / f"run{chain}chain1.txt")[:, 1].reshape(terms + 1, draws).T for chain in (1, 2)]
    return np.array(chains), seconds


def like_jags(posterior, rows):
    """A NumPyro fit's draws in the order of JAGS's."""
    return np.column_stack([posterior.arrays[name] for name in (*dict.fromkeys(rows.names), "sigma")])
