"""What the starter and the installer say. They speak before TB Planner's catalogues can be read."""

from tbmodel.common.translation import LANGUAGES, _, speaking
from windows.starter.words import Words


def in_every_language() -> dict[str, Words]:
    """By the code of the language."""
    translated = {}
    for code in LANGUAGES:
        with speaking(code):
            translated[code] = _words()
    return translated


def _words() -> Words:
    return Words(
        starting=_("TB Planner is starting…"),
        please_wait=_("It will open in your browser. The first start can take a minute."),
        running=_("TB Planner is running"),
        keep_open=_(
            "It is in your browser, at {url}. Closing this window stops it. Your work is saved as you go.", url="{url}"
        ),
        open=_("Open in the browser"),
        stop=_("Stop TB Planner"),
        one_file=_("Drop one file at a time. To load several, start TB Planner and use its Data page."),
        too_long=_(
            "This folder's path is too long for Windows. Unpack the zip again in a shorter one, such as {folder}.",
            folder="C:\\TB",
        ),
        not_unpacked=_(
            "Some of TB Planner's files are missing. Right-click the zip, choose “Extract All”, and start TB Planner "
            "from the new folder."
        ),
        failed=_("TB Planner could not start. Unpack or install it again. The cause: {why}", why="{why}"),
        still_running=_("TB Planner is running. Stop it in its window, and try again. Your work is kept."),
        work_is_kept=_("This removes TB Planner. Your saved work stays on this computer."),
    )
