import ast
import dataclasses
import io
import random
import re
from collections.abc import Mapping
from datetime import date
from string import Formatter

import openpyxl
import pandas as pd
import pytest
from babel.numbers import format_decimal, format_percent

from pages.components.frame.streamlit_words import css_text, words_style
from tbmodel import action_plan, load_project
from tbmodel.common import formats
from tbmodel.common.countries import country_title
from tbmodel.common.provenance import Source
from tbmodel.common.retelling import retold
from tbmodel.common.translation import (
    LANGUAGES,
    TRANSLATED,
    _,
    ngettext,
    preferred_language,
    read_catalogue,
    speaking,
    template,
    translation_notice,
)
from tbmodel.common.usual_names import SOURCE_MESSAGES, facility_title, source_notes, usual_title
from tbmodel.export.plan.workbook import action_plan_workbook
from tbmodel.io.examples import example_names, load_example
from tbmodel.locale.catalogues import forms
from tbmodel.locale.messages import source_messages
from tbmodel.results.joint.estimates import JointFit
from tbmodel.results.scope import Scope
from tests.builders import sheet_table, small_project
from tests.driver import ROOT
from tests.released.stored import WORKSHOP

each_language = pytest.mark.parametrize("code", TRANSLATED)


def fields(text):
    return {name for _text, name, _style, _conversion in Formatter().parse(text) if name is not None}


def flags(text):
    return set(re.findall(r"--[a-z]+(?:-[a-z]+)*", text))


@pytest.fixture(scope="module")
def messages():
    return source_messages()


@each_language
def test_no_string_is_missing_and_each_keeps_its_fields_and_flags(code, messages):
    catalogue = read_catalogue(code)
    translated = [message for message in catalogue if message.id]
    assert {message.id for message in translated} == set(messages), "Run python -m tbmodel.locale"
    faults = []
    for message in translated:
        english = forms(message.id)[-1]
        texts = forms(message.string)
        assert len(texts) == (catalogue.num_plurals if message.pluralizable else 1), english
        for text in texts:
            is_untranslated = not text or (text == english and len(english.split()) > 3)
            if is_untranslated or fields(text) != fields(english) or flags(text) != flags(english):
                faults.append((english, text))
    assert faults == []


def test_each_language_has_its_own_plurals():
    def warnings(code):
        with speaking(code):
            return [ngettext("{n} warning", "{n} warnings", count) for count in (0, 1, 2, 1_000_000)]

    assert warnings("en") == ["0 warnings", "1 warning", "2 warnings", "1,000,000 warnings"]
    assert warnings("fr") == ["0 alerte", "1 alerte", "2 alertes", "1\u202f000\u202f000 alertes"]
    assert warnings("pt")[1:3] == ["1 aviso", "2 avisos"]


@pytest.mark.parametrize("code", LANGUAGES)
def test_numbers_are_those_that_babel_writes(code):
    generator = random.Random(1)
    values = [generator.choice([-1, 1]) * 10 ** generator.uniform(0, 10) for _draw in range(200)]
    with speaking(code):
        for value in values:
            assert formats.count(value) == format_decimal(round(value), locale=code)
            assert formats.two_decimals(value) == format_decimal(round(value, 2), "#,##0.00", code)
        for hundredths in range(10, 100):
            assert formats.percent(hundredths / 100) == format_percent(hundredths / 100, locale=code)


def test_french_figures_and_dates():
    with speaking("fr"):
        assert formats.count(1_234_567) == "1\u202f234\u202f567"
        shares = [formats.percent(0.025), formats.chance(1), formats.change(0), formats.entered_percent(0.125)]
        assert shares == ["2,5\xa0%", ">99\xa0%", "0\xa0%", "12,5\xa0%"]
        assert [formats.large(money) for money in (1.25e6, 803e6, 3.2e9)] == [
            "1,25 million",
            "803 millions",
            "3,2 milliards",
        ]
        assert formats.day(date(2026, 2, 3)) == "3 févr. 2026"
    assert formats.day(date(2026, 2, 3)) == "3 Feb 2026"


@pytest.mark.parametrize(
    ("accepted", "code"),
    [("pt-MZ", "pt"), ("ln, fr-CD;q=0.9, en;q=0.8", "fr"), ("en-GB,fr;q=0.5", "en"), ("kmr", "en"), ("", "en")],
)
def test_the_browsers_first_language_that_we_have_is_chosen(accepted, code):
    assert preferred_language(accepted) == code


@pytest.fixture(scope="module")
def sheet_names(messages):
    """Those in the workbook with the most sheets, and any that the source gives to a sheet directly."""
    plan = action_plan_workbook(load_project(WORKSHOP), Scope())
    names = set(openpyxl.load_workbook(io.BytesIO(plan), read_only=True).sheetnames)
    for path in (ROOT / "tbmodel/export").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and re.search("(Layout|Rows|sheet|facts)$", ast.unparse(node.func)):
                first = ast.unparse(node.args[0]) if node.args else ""
                if first.startswith("_("):
                    names.add(ast.literal_eval(first[1:]))
    assert {"Summary", "District plan", "Referrals", "Read me", "Inputs - spreads"} <= names
    return names


@pytest.mark.parametrize("code", LANGUAGES)
def test_excel_accepts_every_sheets_name(code, sheet_names):
    with speaking(code):
        names = [template(name) for name in sheet_names]
    assert [name for name in names if len(name) > 31 or re.search(r"[\[\]:*?/\\]|^'|'$", name)] == []
    folded = [name.casefold() for name in names]
    assert [name for name in folded if folded.count(name) > 1] == []


@each_language
def test_a_translated_workbook_says_so_recalculates_and_opens_again(code, recalculate):
    project = small_project()
    with speaking(code):
        content = action_plan_workbook(project, Scope())
        notice = translation_notice()
        costs = _("Costs")
        up_to_date = _("Up to date")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert any(notice in str(cell.value) for cell in book.worksheets[0][3])
    fresh = recalculate(book)
    worked_out = openpyxl.load_workbook(fresh, data_only=True)
    assert any(up_to_date in row for row in worked_out.worksheets[0].values)
    for sheet in worked_out:
        assert not any(cell.data_type == "e" for row in sheet for cell in row), sheet.title
    pd.testing.assert_frame_equal(sheet_table(fresh, costs), sheet_table(content, costs), check_dtype=False, rtol=1e-9)
    pd.testing.assert_frame_equal(action_plan(load_project(fresh)), action_plan(project))


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_words_for_the_style_sheet_are_whole_and_are_used(code):
    with speaking(code):
        style = words_style()
        no_results = _("No results")
    variable = r'--(tb-[a-z-]+): "((?:[^"\\<\n]|\\[0-9a-f]{6})*)"; '
    assert re.fullmatch(f"<style>:root {{ (?:{variable})+}}</style>", style)
    words = dict(re.findall(variable, style))
    used = re.findall(r"content: var\(--(tb-[a-z-]+)\)", (ROOT / "pages/components/frame/style.css").read_text("utf-8"))
    assert set(words) <= set(used)
    assert words["tb-no-results"] == no_results


def test_no_text_can_end_a_style_sheet():
    assert css_text('"</style>\\') == r'"\000022 \00003c /style>\00005c "'


def notes_of_sources(value):
    """Of every source, however deep in a project."""
    if isinstance(value, Source):
        yield value.note
    elif dataclasses.is_dataclass(value):
        yield from notes_of_sources([getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        yield from notes_of_sources(list(value.values()))
    elif isinstance(value, tuple | list):
        for item in value:
            yield from notes_of_sources(item)


def test_the_examples_names_and_sources_are_translated_and_users_are_not():
    cambodia = load_example("cambodia")
    texts = {*cambodia.facilities.types, *(check.note for check in cambodia.trend.checks)}
    notes = set()
    for project in map(load_example, example_names()):
        texts |= {factor.title for factor in project.baseline.factors}
        notes |= set(filter(None, notes_of_sources(project)))
    with speaking("fr"):
        texts |= set(JointFit(load_example("uganda")).model.effects()["covariate"])
        assert [text for text in texts if usual_title(text) == text] == []
        assert len(notes) > 30
        assert notes & set(source_notes(notes)) == set()
        assert [each.name for each in cambodia.facilities.facilities if "Simulated" in facility_title(each.name)] == []
        assert facility_title("Simulated health post 7") == "Poste de santé simulé 7"
        assert facility_title("Health post 7") == "Health post 7"
        assert [country_title(name) for name in ("Cambodia", "Brazil", "World")] == ["Cambodge", "Brésil", "World"]
        assert usual_title("Table") == "Table"


@pytest.mark.parametrize("written_in", ["en", "fr", "pt"])
@pytest.mark.parametrize(
    ("who_says", "in_french"),
    [("Peru", "Pérou"), ("United Republic of Tanzania", "Tanzanie"), ("Saint Lucia", "Sainte-Lucie"), ("Oz", "Oz")],
)
def test_a_note_names_its_country_in_the_readers_language(written_in, who_says, in_french):
    message = "WHO's estimate for {country} in {year}, global TB database"
    with speaking(written_in):
        stored = template(message).format(country=who_says, year=2024)
        (exported,) = source_notes([stored])
        scaled = template("{note}, × these districts' {share} of its population").format(note=stored, share=4)
    with speaking("fr"):
        assert source_notes([stored, exported]) == 2 * [template(message).format(country=in_french, year=2024)]
        assert in_french in source_notes([scaled])[0]


def test_a_workbook_gives_our_notes_in_its_own_language_and_the_users_as_typed(tbplan, tmp_path, monkeypatch, messages):
    assert set(SOURCE_MESSAGES) <= set(messages)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Census.csv").write_text(
        "district,province,population,notified\nBoma,A,900000,900\nHome,B,800000,700\n"
    )
    tbplan("plan", "--areas", "Census.csv", "--detection", "75", "--out", "country.tbplan")
    tbplan("plan", "country.tbplan", "--language", "fr", "--out", "plan.xlsx")
    cells = {cell for sheet in openpyxl.load_workbook("plan.xlsx") for row in sheet.values for cell in row}
    with speaking("id"):
        in_indonesian = _("edited in {file}", file="Table.xlsx")
    with speaking("fr"):
        assert source_notes([in_indonesian]) == [_("edited in {file}", file="Table.xlsx")]
        assert _("the notifications, taken as {share} of all who fall ill", share=formats.percent(0.75)) in cells
        assert _("Whole country") in cells
        assert source_notes(["Census", "Typed in by Sok"]) == ["Census", "Typed in by Sok"]


@pytest.fixture
def notes_in(tbplan, tmp_path, monkeypatch):
    """What the reader says of some untidy files, in a language."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text(
        "Report\ncode,district,Population,Table,notified\n11.01,Boma,1200000,a,1500\n11.02,Home,800000,b,n/a\n"
        "11.03,Total area,450000,c,1200\n,Total,2450000,,2700\n"
    )

    def read(code):
        flags = ["--areas", "people.csv", "--incidence", "9000", "--out", f"{code}.tbplan", "--language", code]
        exit_code, _printed, errors = tbplan("burden", *flags)
        assert exit_code == 0, errors
        return list(load_project(f"{code}.tbplan").notes)

    return read


@each_language
def test_the_readers_notes_are_retold_as_the_reader_would_have_written_them(code, notes_in):
    english = notes_in("en")
    own = notes_in(code)
    assert len(english) >= 5
    assert set(english).isdisjoint(own)
    assert retold(own) == english
    with speaking(code):
        assert retold(english) == own
        assert retold([*own, "a.csv: nothing of ours"]) == [*own, "a.csv: nothing of ours"]
