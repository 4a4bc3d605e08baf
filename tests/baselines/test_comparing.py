import pytest

from tests.baselines.comparing import differences


@pytest.mark.parametrize(
    ("stored", "made"),
    [
        ("Hills | 1234.56", "Hills | 1234.57"),
        ("formula B5 =A5/416.13937465", "formula B5 =A5/416.13935697"),
        ("Hills | 0.00184479", "Hills | 0.00185318"),
        ("Hills | 0", "Hills | -2.3e-13"),
        ("About 1,230 people (990–1,500)", "About 1,240 people (990–1,500)"),
    ],
)
def test_another_processors_rounding_passes(stored, made):
    assert differences(stored, made) == ""


@pytest.mark.parametrize(
    ("stored", "made"),
    [
        ("Hills | 1234.56", "Hills | 1234.96"),
        ("a rate of 0.000594", "a rate of 0.000549"),
        ("Hills | 12.5", "Hills | -12.5"),
        ("12 more people", "12 fewer people"),
        ("About 1,230 people", "About 1,250 people"),
        ("11, 21 and 31", "12, 22 and 32"),
        ("a 90% range", "a 80% range"),
        ("rank 1", "rank 2"),
        ("by 2029", "by 2030"),
        ("formula B5 =A5*12", "formula B5 =A5*13"),
        ("Hills\nLakes", "Lakes\nHills"),
        ("Hills\nLakes", "Hills"),
    ],
)
def test_a_change_is_seen(stored, made):
    assert differences(stored, made)
