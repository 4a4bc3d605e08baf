"""The reader's notes in the visitor's language.

A project keeps them as sentences, in the language of whoever loaded its files. So each is matched with the message
that it was made from, and is written again. One that matches none stays as it is.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from tbmodel.common.countries import country_title, in_english
from tbmodel.common.translation import LANGUAGES, Message, all_messages, language, localised, speaking, template

# The fields that hold a number, and those that hold words of ours. Any other is the user's text, and is kept.
_NUMBER_FIELDS = {"n", "total", "people", "cases", "cells", "classes", "metres", "risk", "share"}
_WORD_FIELDS = {"role", "why", "cause", "reason", "columns", "order", "position", "length", "periods", "note", "what"}
_MAY_NAME_A_COUNTRY = {"country", "note"}  # the reader writes its name as WHO does, in any language

_FIELD = re.compile(r"\{(\w+)\}")
_NUMBER = r"\d+(?:[.,\u202f]\d+)*(?:\s?%)?"
_COUNT_AFTER_A_NAME = re.compile(r"(?<= \()\d{1,3}(?:[.,\u202f]\d{3})+(?=\))")
_YEAR_AT_THE_END = r"(?P<year_at_the_end>(?: \(\d{4}\))?)"
_SEPARATORS = ("; ", " = ", ", ")  # of the parts of a place or a list, the widest first
_OPENING_QUOTES = ("“", "«\u00a0")
_NOT_IN_QUOTES = "(?![^“«]*[”»])"
_COLUMN_WITH_ROLE = "” = "
_SHORTENED_LIST = "{items} and {n} more"


def retold(notes: Iterable[str], among: Collection[Message] = ()) -> list[str]:
    """Each note in the visitor's language. `among` limits the messages that it may have been made from."""
    retellers = [_Reteller(code, among) for code in dict.fromkeys([language(), *LANGUAGES])]
    told = []
    for note in notes:
        attempts = (reteller.note(note) for reteller in retellers)
        told.append(next(filter(None, attempts), note))
    return told


@dataclass(frozen=True)
class _Wording:
    """One way in which a language writes a message."""

    message: Message
    text: str

    @cached_property
    def fixed_parts(self) -> list[str]:
        return _FIELD.split(self.text)[::2]

    @cached_property
    def longest_part(self) -> str:
        return max(self.fixed_parts, key=len)

    @property
    def is_distinctive(self) -> bool:
        """Not so “{low} to {high}”, which would match many a sentence."""
        takes_any_text = not _NUMBER_FIELDS.issuperset(_FIELD.findall(self.text))
        return not takes_any_text or len("".join(self.fixed_parts).strip()) > 3

    def match(self, sentence: str) -> re.Match[str] | None:
        if self.longest_part not in sentence:  # this spares making thousands of patterns
            return None
        names = _FIELD.findall(self.text)
        pattern = re.escape(self.fixed_parts[0])
        for index, name in enumerate(names):
            content = _NUMBER if name in _NUMBER_FIELDS else ".+?"
            pattern += f"(?P={name})" if name in names[:index] else f"(?P<{name}>{content})"
            pattern += re.escape(self.fixed_parts[index + 1])
        return re.fullmatch(pattern + _YEAR_AT_THE_END, sentence)

    def quotes(self, name: str) -> bool:
        return any(f"{quote}{{{name}}}" in self.text for quote in _OPENING_QUOTES)


class _Reteller:
    """Writes the sentences of one language in the visitor's."""

    def __init__(self, code: str, among: Collection[Message]) -> None:
        self._code = code
        self._among = among

    @cached_property
    def _wordings(self) -> list[_Wording]:
        """Those with the most fixed text come first, so that a sentence gets its closest message."""
        messages = self._among or all_messages()
        with speaking(self._code):
            wordings = [_Wording(message, template(message)) for message in messages]
            wordings += [_Wording(message, template(message, 2)) for message in messages if isinstance(message, tuple)]
        distinctive = [wording for wording in wordings if wording.is_distinctive]
        return sorted(distinctive, key=lambda wording: -sum(map(len, wording.fixed_parts)))

    def note(self, note: str) -> str | None:
        """A cause, after its file and place if it has any. None if it is not in this language."""
        where, *rest = re.split(f": {_NOT_IN_QUOTES}", note, maxsplit=1)
        cause = self._sentence(rest[0]) if rest else None
        if cause is None:
            return self._sentence(note)
        file, comma, place = where.partition(", ")
        return f"{file}{comma}{self._parts(place)}: {cause}"

    def _sentence(self, sentence: str) -> str | None:
        for wording in self._wordings:
            match = wording.match(sentence)
            if match:
                is_as_wanted = self._code == language() and _MAY_NAME_A_COUNTRY.isdisjoint(match.groupdict())
                return sentence if is_as_wanted else self._rewritten(wording, match.groupdict())
        return None

    def _rewritten(self, wording: _Wording, fields: dict[str, str]) -> str:
        values = {name: text if wording.quotes(name) else self._field(name, text) for name, text in fields.items()}
        count = int(re.sub(r"\D", "", fields.get("n", "1")))
        return template(wording.message, count).format(**values) + fields["year_at_the_end"]

    def _field(self, name: str, text: str) -> str:
        if name in _NUMBER_FIELDS:
            return self._number(text)
        if name == "country":
            return country_title(in_english(text, self._code))
        if name in _WORD_FIELDS or _COLUMN_WITH_ROLE in text:
            return self._parts(text)
        with speaking(self._code):
            shortened = _Wording(_SHORTENED_LIST, template(_SHORTENED_LIST))
        match = shortened.match(text)
        if match:
            return self._rewritten(shortened, match.groupdict())
        return _COUNT_AFTER_A_NAME.sub(lambda count: self._number(count[0]), text)

    def _number(self, text: str) -> str:
        with speaking(self._code):
            own_marks = {localised(mark): mark for mark in ",.%"}
        in_english = re.sub(r"\s?%|\D", lambda mark: own_marks.get(mark[0], mark[0]), text)
        return localised(in_english)

    def _parts(self, text: str) -> str:
        """Such as a file with its sheet and row, or columns with their roles."""
        whole = self._sentence(text)
        if whole:
            return whole
        for separator in _SEPARATORS:
            parts = re.split(separator + _NOT_IN_QUOTES, text)
            if len(parts) > 1:
                return separator.join(map(self._parts, parts))
        return text
