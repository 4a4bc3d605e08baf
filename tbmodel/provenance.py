"""Where a value came from."""

from dataclasses import dataclass
from enum import StrEnum

from tbmodel.i18n import _


class Label(StrEnum):
    MEASURED = "measured"
    DERIVED = "derived"
    ILLUSTRATIVE = "illustrative"
    USER = "user's"

    @property
    def wording(self) -> str:
        return {
            Label.MEASURED: _("measured"),
            Label.DERIVED: _("derived"),
            Label.ILLUSTRATIVE: _("illustrative"),
            Label.USER: _("user's"),
        }[self]


@dataclass(frozen=True)
class Source:
    """A label, with the publisher and year, the rule, or the file behind it."""

    label: Label = Label.USER
    note: str = ""

    def edited(self, how: str) -> "Source":
        """The source after a user's edit. Simulated values stay illustrative, since the rest of them still are."""
        label = Label.ILLUSTRATIVE if self.label is Label.ILLUSTRATIVE else Label.USER
        return Source(label, self.note if how in self.note else f"{self.note} [{how}]".strip())
