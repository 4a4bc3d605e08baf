"""The value of each parameter in a project: the user's, or else the country's from WHO's files, or else the default."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from tbmodel.common import formats
from tbmodel.common.provenance import Label
from tbmodel.common.translation import _
from tbmodel.common.usual_names import source_notes
from tbmodel.models.plan.activities import CONTACT_TESTS, Activity
from tbmodel.models.plan.costs import Kind
from tbmodel.models.plan.parameters import DECLARED, Parameters, Sort, Spreads
from tbmodel.models.shared.country import CountryFigures, Figure, Indicator
from tbmodel.project import Project
from tbmodel.results.plan.parameter_titles import Described, Origin, topics

_DOLLARS = ("US$", "USD", "$", "US $")
_ALWAYS = "tests_per_case test_cost treatment_cost resistant_cost per_dollar child_share resistant_share hiv_share"
_FOR_DEATHS = "unreported most_unreported death_share untreated_fatality treated_fatality"
_FOR_HIV_DEATHS = "untreated_fatality_hiv treated_fatality_hiv"
_FOR_PREVENTIVE_TARGETS = "confirmed_share household_size homes_per_patient contacts_today preventive_share"
_FOR_SCREENING = "reach adult_share pulmonary_share gives_sputum lost_before_treatment years_ill_missed years_ill_found"
_FOR_CONTACTS = "contact_cost preventive_cost contact_yield preventive_completed contact_risk preventive_hazard"
_FOR_FUNDERS = ("child_share", "resistant_share", "hiv_share", "contacts_today", "preventive_share")
_USED_BY = {
    Kind.REPORTING: "report_cost reach",
    Kind.CONTACTS: f"{_FOR_SCREENING} {_FOR_CONTACTS}",
    Kind.RISK_GROUPS: f"{_FOR_SCREENING} screen_cost",
    Kind.COMMUNITY: f"{_FOR_SCREENING} screen_cost",
    Kind.OUTREACH: "outreach_cost",
}


@dataclass(frozen=True)
class Assumed:
    """One parameter, as the user sees it."""

    name: str
    topic: str
    title: str
    value: float
    origin: Origin
    note: str
    ends: tuple[float, float] | None

    @property
    def is_share(self) -> bool:
        return DECLARED[self.name].sort is Sort.SHARE

    @property
    def is_price(self) -> bool:
        return DECLARED[self.name].sort is Sort.PRICE

    @property
    def limits(self) -> tuple[float, float]:
        return DECLARED[self.name].least, DECLARED[self.name].most

    @property
    def label(self) -> Label:
        labels = {Origin.TYPED: Label.USER, Origin.COUNTRY: Label.MEASURED, Origin.PUBLISHED: Label.MEASURED}
        return labels.get(self.origin, Label.ILLUSTRATIVE)

    def write(self, value: float) -> str:
        return formats.entered_percent(round(value, 3)) if self.is_share else formats.number(round(value, 2))

    @property
    def text(self) -> str:
        """The value in words, with its range."""
        return formats.with_range(self.value, *self.ends, self.write) if self.ends else self.write(self.value)


@dataclass(frozen=True, eq=False)
class Assumptions:
    project: Project

    @cached_property
    def _countrys(self) -> dict[str, Figure]:
        figures = {indicator.value: figure for indicator, figure in self.project.country.items()}
        if examined := _share_examined(self.project.country):
            figures["contacts_today"] = examined
        usable = {}
        for name, figure in figures.items():
            if name in DECLARED and DECLARED[name].allows(figure.value):
                usable[name] = figure
        return usable

    @cached_property
    def values(self) -> dict[str, float]:
        costs = self.project.decisions.costs
        replaced = {name: assumption.value for name, assumption in costs.replaced.items()}
        per_dollar = replaced.get("per_dollar", 1)
        values = {}
        for name, declared in DECLARED.items():
            values[name] = float(declared.value * per_dollar if declared.sort is Sort.PRICE else declared.value)
        values |= {name: figure.value for name, figure in self._countrys.items()} | replaced
        if self._has_one_course_price:
            values["resistant_cost"] = values["treatment_cost"]
        return values

    @property
    def _has_one_course_price(self) -> bool:
        """A plan from before there were activities keeps its own price, which may be in any currency."""
        costs = self.project.decisions.costs
        return costs.is_outreach_only and "resistant_cost" not in costs.others

    @property
    def parameters(self) -> Parameters:
        return Parameters(**self.values)

    @cached_property
    def spreads(self) -> Spreads:
        """A value that was replaced keeps the default's relative range."""
        estimates = {name: DECLARED[name].estimate_at(value) for name, value in self.values.items()}
        return tuple((name, estimate) for name, estimate in estimates.items() if estimate)

    def listed(self, names: Collection[str] = DECLARED) -> list[Assumed]:
        """The named parameters with their sources, by topic."""
        ranges = dict(self.spreads)
        listed = []
        for topic, defaults in topics().items():
            for name in filter(names.__contains__, defaults):
                title, origin, note = self._described(name, defaults[name])
                ends = None
                if name in ranges:
                    low, high = ranges[name].ends
                    ends = (max(low, DECLARED[name].least), min(high, DECLARED[name].most))
                listed.append(Assumed(name, topic, title, self.values[name], origin, note, ends))
        return listed

    def _described(self, name: str, default: Described) -> Described:
        if typed := self.project.decisions.costs.replaced.get(name):
            origin = Origin.OURS if typed.source.label is Label.ILLUSTRATIVE else Origin.TYPED
            return Described(default.title, origin, *source_notes([typed.source.note]))
        if name in self._countrys:
            return Described(default.title, Origin.COUNTRY, *source_notes([self._countrys[name].source.note]))
        if name == "resistant_cost" and self._has_one_course_price:
            return Described(default.title, Origin.OURS, _("The same as any other course, until you enter a price."))
        return default

    def borrowed_prices(self, names: Collection[str]) -> list[str]:
        """Those among `names` that bear on the cost and are not the user's own."""
        replaced = self.project.decisions.costs.replaced
        own = {name for name, item in replaced.items() if item.source.label is not Label.ILLUSTRATIVE}
        if self._has_one_course_price:
            own.add("resistant_cost")
        prices = [name for name in names if DECLARED[name].sort is Sort.PRICE or name == "tests_per_case"]
        return [name for name in prices if name not in own]

    def share_notice(self) -> str:
        """Which of the shares behind the funders' targets are not the country's own."""
        borrowed = [item for item in self.listed(_FOR_FUNDERS) if item.origin is Origin.ELSEWHERE]
        if not borrowed:
            return ""
        return _(
            "Illustrative: these shares are other countries', until you load WHO's files or enter your own. {shares}.",
            shares="; ".join(f"{item.title}: {item.text}" for item in borrowed),
        )

    def price_notice(self, names: Collection[str]) -> str:
        borrowed = self.borrowed_prices(names)
        costs = self.project.decisions.costs
        if not borrowed:
            return ""
        if costs.currency.strip().upper() not in _DOLLARS and "per_dollar" not in costs.others:
            return _(
                "Illustrative, and not in {currency}: {n} of the prices are still in US$. Replace them, or give the "
                "exchange rate among the assumptions.",
                currency=costs.currency,
                n=len(borrowed),
            )
        return _(
            "Illustrative costs: {n} of the prices are placeholders or from other countries, until you enter your own.",
            n=len(borrowed),
        )


def names_used_by(activities: Sequence[Activity]) -> set[str]:
    """The parameters that bear on a plan with these activities."""
    names = f"{_ALWAYS} {_FOR_DEATHS} {_FOR_HIV_DEATHS} {_FOR_PREVENTIVE_TARGETS}".split()
    for activity in activities:
        names += _USED_BY[activity.kind].split()
        if tests := CONTACT_TESTS if activity.kind is Kind.CONTACTS else activity.tests:
            for test in (tests.first, tests.second):
                names += [f"{test}_sensitivity", f"{test}_specificity", f"{test}_cost"]
    return set(names) & set(DECLARED)


def _share_examined(country: CountryFigures) -> Figure | None:
    """Against the contacts that WHO estimates or that the country listed, whichever are more."""
    examined = country.get(Indicator.CONTACTS_EXAMINED)
    counts = [country[key].value for key in (Indicator.CONTACTS_ESTIMATED, Indicator.CONTACTS_LISTED) if key in country]
    if examined is None or not any(counts):
        return None
    return Figure(min(examined.value / max(counts), 1), examined.source)
