import numpy as np
import pytest

from tbmodel.models.shared.uncertainty import interval

KINDS = {
    "skewed": lambda random, shape: random.lognormal(0, 2, shape),
    "both signs": lambda random, shape: random.normal(0, 2, shape).astype(np.float32),
    "many ties": lambda random, shape: random.poisson(0.5, shape).astype(float),
    "all alike": lambda _random, shape: np.zeros(shape),
    "in order": lambda random, shape: np.sort(random.normal(size=shape)),
    "a pattern that repeats": lambda random, shape: np.resize(random.normal(size=125), shape),
    "some unknown": lambda random, shape: np.where(random.random(shape) < 1 / shape[-1], np.nan, random.random(shape)),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("others", [(), (0,), (7,), (2, 3)])
def test_the_ends_are_numpys_quantiles(kind, others):
    random = np.random.default_rng(1)
    for count in (2, 3, 15, 41, 100, 1_000, 1_003, 10_000):
        draws = KINDS[kind](random, (*others, count))
        untouched = draws.copy()
        ends = np.array(interval(draws))
        expected = np.quantile(draws.astype(float), [0.025, 0.975], axis=-1)
        np.testing.assert_allclose(ends, expected, rtol=1e-6, atol=1e-7, strict=True)
        np.testing.assert_array_equal(draws, untouched)
        assert not np.signbit(ends[ends == 0]).any()
