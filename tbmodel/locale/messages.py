"""Every string in the source that passes through the translation function."""

import ast

from tbmodel.common.paths import DASHBOARD


def source_messages() -> dict[str | tuple[str, str], str]:
    """Each message, or pair of singular and plural, with the first file that has it.

    Calls inside f-strings count too.
    """
    messages: dict[str | tuple[str, str], str] = {}
    for path in [
        DASHBOARD / "app.py",
        *sorted(DASHBOARD.glob("pages/**/*.py")),
        *sorted(DASHBOARD.glob("tbmodel/**/*.py")),
        *sorted(DASHBOARD.glob("windows/**/*.py")),
    ]:
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
        ]
        for call in sorted(calls, key=lambda call: call.lineno):
            if (name := ast.unparse(call.func)) in ("_", "ngettext"):
                texts = [ast.literal_eval(argument) for argument in call.args[: 1 if name == "_" else 2]]
                messages.setdefault(
                    texts[0] if name == "_" else (texts[0], texts[1]), path.relative_to(DASHBOARD).as_posix()
                )
    return messages
