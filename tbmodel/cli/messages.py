"""Problems on the terminal. A question comes with the flag that answers it."""

from collections.abc import Iterable
from typing import TextIO

from tbmodel import formats
from tbmodel.models.inputs import SHARE
from tbmodel.problems import Problem, Question


def print_problems(level: str, problems: Iterable[Problem | str], stream: TextIO) -> None:
    for problem in problems:
        print(f"{level}: {problem}", file=stream)
        if isinstance(problem, Question):
            for line in _answers(problem):
                print(f"    {line}", file=stream)


def _answers(question: Question) -> list[str]:
    if question.setting == "incidence":
        return ["Give it with --incidence N[,LO,HI], or add WHO's burden file with --who F."]
    if question.setting == "new_risks":
        return ["Give it a row in the risks table (--risks F)."]
    if question.setting == "crs":
        return ["Give it with --crs EPSG:N."]
    flag = {
        "roles": f'--col "{question.key.removeprefix(SHARE)}={{}}"',
        "units": f'--unit "{question.key}={{}}"',
        "rows": f"--row {question.key}={{}}",
        "pairs": f'--pair "{question.key}={{}}"',
        "match_by": "--match {}",
        "sheet": '--sheet "{}"',
    }.get(question.setting, f"--{question.setting} {{}}")
    if len(question.options) > 4 or all(answer == text for answer, text in question.options):
        choices = (answer if answer == text else f"{answer} for {text}" for answer, text in question.options)
        return [f"Answer with {flag.replace('{}', 'X')}, where X is one of: {formats.listing(choices, 12)}"]
    return [f"{flag.replace('{}', answer)}    {text}" for answer, text in question.options]
