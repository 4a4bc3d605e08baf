"""Problems on the terminal. A question comes with the flag that answers it."""

import io
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from tbmodel.common import formats
from tbmodel.common.problems import Problem, Question
from tbmodel.models.burden.inputs import SHARE
from tbmodel.models.shared.posterior import Progress
from tbmodel.store import error_log

_MOST_LINES = 6


def print_in_utf8() -> None:
    """Into a pipe or a file, Windows would otherwise write its old code page, which has no Khmer."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # a file's name may not be valid text


def print_problems(level: str, problems: Iterable[Problem | str], stream: TextIO) -> None:
    for problem in problems:
        print(f"{level}: {problem}", file=stream)
        if isinstance(problem, Question):
            for line in _answers(problem):
                print(f"    {line}", file=stream)


def report_fault(error: Exception, during: str) -> None:
    """Log an unexpected error, and tell the user. A log that cannot be written is printed."""
    error_log.record(error, during)
    print_problems("error", [f"{error_log.what_happened()}\n{error_log.what_to_send()}"], sys.stderr)
    if not error_log.is_saved():
        print(error_log.contents(), file=sys.stderr)


def progress_line(title: str) -> Progress:
    """On a terminal, one line that counts up. In a log, a line at each quarter."""
    step, shown = (1 if sys.stderr.isatty() else 25), [-1]

    def show(done: float) -> None:
        if (percent := int(100 * done) // step * step) > shown[0] or percent < 100 == shown[0]:  # or it goes on
            shown[0] = percent
            print(
                f"{title}: {percent}%", end="\r" if step == 1 and percent < 100 else "\n", file=sys.stderr, flush=True
            )

    return show


def _answers(question: Question) -> list[str]:
    if question.setting == "incidence":
        return [
            "Give it with --incidence N[,LO,HI], or add WHO's burden file with --who F.",
            "Or give the share of them who are found and notified, with --detection PERCENT.",
        ]
    if question.setting == "new_risks":
        return ["Give it a row in the risks table (--risks F)."]
    if question.setting == "survey_year":
        return ["Fit it with: tbplan fit joint --areas F --survey-year YEAR"]
    if question.setting == "crs":
        return ["Give it with --crs EPSG:N."]
    flag = {
        "roles": f'--col "{question.key.removeprefix(SHARE)}={{}}"',
        "units": f'--unit "{question.key}={{}}"',
        "rows": f"--row {question.key}={{}}",
        "pairs": f'--pair "{question.key}={{}}"',
        "match_by": "--match {}",
        "sheet": f'--sheet "{question.file}:{{}}"',
        "level": '--level "{}"',
        "country": '--country "{}"',
    }.get(question.setting, f"--{question.setting} {{}}")
    if all(answer == text for answer, text in question.options):
        return [_one_of(flag, question.options)]
    lines = [f"{flag.replace('{}', answer)}    {text}" for answer, text in question.options[:_MOST_LINES]]
    rest = question.options[_MOST_LINES:]
    if question.setting == "roles" and not rest:
        return [*lines, f"Or name another column with {flag.replace('{}', 'X')}."]
    return [*lines, _one_of(flag, rest)] if rest else lines


def _one_of(flag: str, options: Sequence[tuple[str, str]]) -> str:
    answers = formats.listing((answer for answer, _text in options), 12)
    return f"Answer with {flag.replace('{}', 'X')}, where X is one of: {answers}"
