"""A country's English name in the visitor's language."""

from functools import cache

from babel import Locale

from tbmodel.common.translation import language

# WHO's names that differ from Babel's by more than “and” or “Saint”.
_WHO_CODES = {
    "Bolivia (Plurinational State of)": "BO",
    "Brunei Darussalam": "BN",
    "Cabo Verde": "CV",
    "Congo": "CG",
    "Côte d'Ivoire": "CI",
    "Democratic People's Republic of Korea": "KP",
    "Democratic Republic of the Congo": "CD",
    "Iran (Islamic Republic of)": "IR",
    "Lao People's Democratic Republic": "LA",
    "Micronesia (Federated States of)": "FM",
    "Myanmar": "MM",
    "Netherlands (Kingdom of the)": "NL",
    "Republic of Korea": "KR",
    "Republic of Moldova": "MD",
    "Russian Federation": "RU",
    "Sao Tome and Principe": "ST",
    "Syrian Arab Republic": "SY",
    "United Kingdom of Great Britain and Northern Ireland": "GB",
    "United Republic of Tanzania": "TZ",
    "United States of America": "US",
    "Venezuela (Bolivarian Republic of)": "VE",
    "Viet Nam": "VN",
}


@cache
def _country_codes() -> dict[str, str]:
    codes = {name: code for code, name in Locale("en").territories.items() if code.isalpha()}
    spelled_out = {name.replace(" & ", " and ").replace("St. ", "Saint "): code for name, code in codes.items()}
    return codes | spelled_out | _WHO_CODES


@cache
def _english_names(code: str) -> dict[str, str]:
    english = Locale("en").territories
    return {name: english[key] for key, name in Locale(code).territories.items() if key.isalpha() and key in english}


def in_english(name: str, written_in: str) -> str:
    """The way back from `country_title`, for a note that has been through a workbook in another language."""
    return name if name in _country_codes() else _english_names(written_in).get(name, name)


def country_title(name: str) -> str:
    """Any other name stays as it was written."""
    if language() == "en" or name not in _country_codes():
        return name
    return str(Locale(language()).territories.get(_country_codes()[name], name))
