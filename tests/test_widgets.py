"""What the dashboard's boxes read and show, without a browser."""

import pytest

from pages.components.widgets.amounts import typed_amount, typed_small_figure
from pages.components.widgets.search import searchable
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import LANGUAGES, speaking


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Kab. Garut", "kabupaten garut"),
        ("Kab.Garut", "kabupaten garut"),
        ("Kab. Kep. Meranti", "kabupaten kepulauan meranti"),
        ("São João d’Aliança", "sao joao d'alianca"),
        ("Đắk Lắk", "dak lak"),
    ],
)
def test_a_name_is_found_as_it_is_written_and_as_it_is_typed(name, typed):
    label = searchable(name, "North")
    assert label.startswith(f"{name}, North")
    assert typed in label.lower()


@pytest.mark.parametrize("name", ["Kota Makassar", "Kabale", "Kep", "ភ្នំពេញ"])
def test_a_name_with_one_spelling_stands_alone(name):
    assert searchable(name) == name


@pytest.mark.parametrize("code", LANGUAGES)
def test_an_amount_is_read_back_as_it_is_shown(code):
    with speaking(code):
        for amount in (0, 3.5, 0.125, 1_250, 803_000_000, 12_500_000_000_000):
            assert typed_amount("Budget", formats.number(amount)) == amount
        assert typed_amount("Budget", " 2000000 ") == 2_000_000
        assert typed_amount("Budget", " ") is None


@pytest.mark.parametrize("typed", ["2.000.000", "1,5", "-3", "5%", "two", "nan", "inf"])
def test_an_unclear_amount_is_refused(typed):
    with pytest.raises(InputError, match=r"Budget: .* such as 1,250,000"):
        typed_amount("Budget", typed)


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_percentage_takes_either_decimal_mark(code):
    with speaking(code):
        for typed in ("12,5", "12.5", "12,500", " 12,5\u202f%", "12.5%"):
            assert typed_small_figure("Kep", typed) == 12.5
        assert [typed_small_figure("Kep", typed) for typed in (None, " ", "0", "100")] == [None, None, 0, 100]


@pytest.mark.parametrize("typed", ["125", "-1", "1.2,5", "5%%", "half", "nan"])
def test_what_is_no_percentage_is_refused_with_its_place(typed):
    with pytest.raises(InputError, match=r"Kep: .* from 0 to 100"):
        typed_small_figure("Kep", typed)
