"""Names and notes that are stored in English, in the visitor's language. Any other text stays as it was written."""

from collections.abc import Iterable
from functools import cache

from tbmodel.common.retelling import retold
from tbmodel.common.translation import _, speaking, template

# The messages from which the reader and the pages make a source's note.
SOURCE_MESSAGES = (
    "Typed in",
    "Set by hand",
    "edited in {file}",
    "As it stood in {file}",
    "the notifications, taken as {share} of all who fall ill",
    "WHO's estimate for {country} in {year}, global TB database",
    "WHO's global TB database, {country} in {year} ({columns})",
    "WHO's estimates for {country}; recoveries are those notified × the treatment success",
    "WHO's estimates for {country}; recoveries are taken as 85% of those notified",
    "{note}, × these districts' {share} of its population",
    "{source}; relative risk from another country (PMC7342464)",
    "The share that is confirmed × the share that is adult. {source}",
)


def usual_title(text: str) -> str:
    """For a type of facility, a region, a factor or a survey's note that is one of the examples'."""
    return template(text) if text in _in_english() else text


def facility_title(name: str) -> str:
    """For the example's simulated facilities, which are numbered."""
    if not name.startswith("Simulated "):
        return name
    kind, space, number = name.rpartition(" ")
    return usual_title(kind) + space + number


def source_notes(notes: Iterable[str]) -> list[str]:
    """For the sources' notes that TB Planner wrote, in whichever language it wrote them."""
    return retold(notes, _note_messages())


@cache
def _in_english() -> frozenset[str]:
    with speaking("en"):
        return frozenset(_examples_names()) | frozenset(_examples_notes())


@cache
def _note_messages() -> tuple[str, ...]:
    with speaking("en"):
        return (*_examples_notes(), *SOURCE_MESSAGES)


def _examples_names() -> list[str]:
    return [
        _("Whole country"),
        _("Others"),
        _("Health centre"),
        _("Health post"),
        _("Referral hospital"),
        _("Simulated health centre"),
        _("Simulated health post"),
        _("Simulated referral hospital"),
        _("Living in an urban area"),
        _("Living in a rural area"),
        _("Crowded housing"),
        _("Little schooling"),
        _("Living with HIV"),
        _("Air pollution"),
        _("HIV prevalence"),
        _("Household crowding"),
        _("Night lights (log)"),
        _("Refugees per person"),
        _("Cattle per person"),
        _("Travel time to care"),
    ]


def _examples_notes() -> list[str]:
    return [
        _("Projected from the 2008 census to 2024"),
        _("Simulated, at about two thirds of WHO's incidence"),
        _("Prem et al., odds ratio in the 2011 survey"),
        _("WHO's estimate for 2024, global TB database"),
        _("Natural Earth (public domain)"),
        _("Simulated to match the published margins of the 2011 national survey"),
        _(
            "2008 census, National Institute of Statistics. Age, sex and stratum are crossed from each province's"
            " margins"
        ),
        _("UN World Population Prospects 2022: the mean of 2000–05, then estimates and the medium variant"),
        _("UN World Population Prospects 2024, for 2000, 2010 and 2020"),
        _("UN World Population Prospects 2024, population by age and sex"),
        _("Assumed: the odds of living in a town rise by 30% from 2008 to 2020"),
        _("From the 2002 and 2011 surveys in WHO's database. The errors ignore clustering in 2002, so are too small"),
        _("World Bank, constant 2015 US$, to 2023"),
        _("The 2023–24 survey's figure is second-hand, from a review, and its tests differ from those of 2011."),
        _(
            "Province totals spread by commune size (Open Development Cambodia, CC BY 4.0) and towns (GeoNames, "
            "CC BY 4.0)"
        ),
        _("Simulated points; none is a real facility"),
        _("WHO's estimates for Cambodia, 2025 edition; recoveries are those notified × the treatment success"),
        _("Yean, Tables 1 and 3, from the Stop TB Partnership and Worldometer, 2012–2019"),
        _("Simulated lines; none is a real road"),
        _("Ministry of Home Affairs decree 300.2.2-2138 of 2025"),
        _("Simulated to add up to WHO's 839,018 notified in 2024"),
        _("Junior high not completed. Simulated within the paper's range, 29–76%"),
        _("Share of the district's villages that are urban wards (kelurahan), 2025 decree"),
        _("Simulated within the paper's range, 0–23%"),
        _("Simulated within the paper's range, 5–100%"),
        _("Under 8 m² a person. Simulated within the paper's range, 0–92%"),
        _("Parwati et al., Table 2, from the 2013–14 survey"),
        _("Parwati et al., Table 2, from the literature"),
        _("Parwati et al., Table 2: Java and Bali in Indonesia's 2013–14 prevalence survey"),
        _("Schwalb and Houben's SUBsET workbook for Pakistan"),
        _("A meta-analysis of 36 studies, 2017 (PMC5540679)"),
        _("One country's estimates, with no range (PMC7342464, table 3)"),
        _("Indonesia's national TB prevalence survey, 2013–14"),
        _("geoBoundaries, from BPS and OCHA (CC BY 3.0 IGO); simplified"),
        _("WHO's estimates for Indonesia, 2025 edition; recoveries are those notified × the treatment success"),
        _(
            "Simulated to match WHO's notifications for 2016–19 and the 2014–15 survey's totals. The populations "
            "are invented"
        ),
        _("Assumed for the example"),
        _("WHO's global TB database, {country} in {year}", country="{country}", year="{year}"),
        _("geoBoundaries (CC0); simplified"),
        _("For Uganda, from the appendix of Henry et al."),
        _("WHO's estimates for Uganda, 2025 edition; recoveries are those notified × the treatment success"),
    ]
