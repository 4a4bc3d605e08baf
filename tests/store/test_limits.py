import os
import time
from types import SimpleNamespace

import pytest

from tbmodel import InputError
from tbmodel.io.files.input_file import InputFile
from tbmodel.io.inputs.assemble import Draft
from tbmodel.io.inputs.contents import Upload
from tbmodel.store import autosave, housekeeping, limits, links
from tbmodel.store.edits import edit_cells
from tbmodel.store.folders import home
from tbmodel.store.saved_work import SavedWork, saved_work_of
from tbmodel.store.visitors import Visitor
from tests.store.steps import seed_of, set_seed


@pytest.fixture
def visitor_called(start):
    return lambda letter: Visitor(saved_work_of(letter * 32), start)


def age_everything(days):
    then = time.time() - days * 24 * 3600
    for path in home().rglob("*"):
        os.utime(path, (then, then))


def test_one_visitor_too_many_is_told_and_is_saved_once_there_is_room(visitor_called, monkeypatch):
    monkeypatch.setattr(limits, "VISITORS", 2)
    visitor_called("d").choose_language("id")  # this is no work, and takes no place
    first, second, third = map(visitor_called, "abc")
    for visitor in (first, second, third):
        set_seed(visitor, 4)
    set_seed(first, 5)
    assert (first.workspace.save_error, second.workspace.save_error, seed_of(third)) == ("", "", 4)
    assert "its limit is 2 visitors" in third.workspace.save_error
    with pytest.raises(InputError, match="2 visitors"):
        third.share(third.workspace.project)
    second.delete_everything()
    assert autosave.save_what_is_left() == []
    assert limits.holds_work(third.work.folder)


@pytest.mark.parametrize(("limit", "told"), [("MEGABYTES_EACH", "may keep 1 MB"), ("MEGABYTES_IN_ALL", "is 1 MB")])
def test_a_limit_of_size_refuses_new_files_and_still_saves_decisions(tab, restarted, work, monkeypatch, limit, told):
    monkeypatch.setattr(limits, limit, 1)
    visitor = tab()
    set_seed(visitor, 4)
    uploads = tuple(Upload(InputFile(f"{letter}.csv", letter.encode() * 600_000)) for letter in "ab")
    visitor.keep_draft(Draft(uploads[:1]), False)
    assert work.save_errors() == []
    visitor.keep_draft(Draft(uploads), False)
    set_seed(visitor, 5)
    [error] = work.save_errors()
    assert told in error
    assert (visitor.draft.uploads, restarted().draft.uploads, seed_of(restarted())) == (uploads, uploads[:1], 5)


def test_one_link_too_many_is_refused_and_the_old_ones_still_open(visitor_called, monkeypatch):
    monkeypatch.setattr(limits, "LINKS_EACH", 2)
    owner, guest = map(visitor_called, "ab")
    set_seed(owner, 4)
    tokens = [owner.share(owner.workspace.project) for _link in range(2)]
    with pytest.raises(InputError, match="may keep 2 links"):
        owner.share(owner.workspace.project)
    guest.open_shared(tokens[0])
    links.delete_all(owner.work.folder)
    assert (seed_of(guest), links.exists(tokens[1])) == (4, False)
    assert links.exists(owner.share(owner.workspace.project))


def test_old_work_goes_only_when_the_person_at_the_machine_asks(visitor_called):
    away, returning, sharing, looking = map(visitor_called, "abcd")
    for visitor in (away, returning, sharing):
        set_seed(visitor, 4)
    token = sharing.share(sharing.workspace.project)
    looking.choose_language("id")
    age_everything(days=89)
    assert housekeeping.idle_visitors() == []
    age_everything(days=91)
    housekeeping.remove_expired()
    assert [visitor.work.folder.exists() for visitor in (away, returning, sharing, looking)] == [True] * 3 + [False]
    returning.catch_up()
    links.shared_project(token)
    housekeeping.erase_idle_visitors()
    assert [visitor.work.folder.exists() for visitor in (away, returning, sharing)] == [False, True, True]


def test_a_start_removes_the_parts_that_a_kill_left_and_nothing_else(tab):
    visitor = tab()
    set_seed(visitor, 4)
    visitor.share(visitor.workspace.project)
    before = set(home().rglob("*"))
    for folder in (visitor.workspace.folder.path, visitor.work.folder, home() / "shared"):
        (folder / f".{'a' * 16}.part").touch()
    housekeeping.remove_leftovers()
    assert set(home().rglob("*")) == before


def test_the_count_of_saved_work_is_kept_for_ten_seconds_and_no_longer(visitor_called, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(limits, "time", clock)
    monkeypatch.setattr(limits, "MEGABYTES_IN_ALL", 1)
    first, second, third = map(visitor_called, "abc")
    set_seed(first, 4)
    (home() / "from another server").write_bytes(bytes(1_000_000))
    clock.monotonic = lambda: 9
    set_seed(second, 4)
    clock.monotonic = lambda: 11
    set_seed(third, 4)
    assert second.workspace.save_error == ""
    assert "is 1 MB" in third.workspace.save_error


def test_visitors_who_share_packed_data_keep_their_own_decisions_and_their_own_cells(visitor_called, start):
    first, second, third = map(visitor_called, "abc")
    set_seed(first, 4)
    set_seed(second, 5)
    third.edit(lambda project: edit_cells(project, {0: {"population": 123_456}}), "people", None)
    set_seed(visitor_called("d"), 6)
    reopened = [Visitor(SavedWork(visitor_called(letter).work.folder), start) for letter in "abcd"]
    usual = start.project.baseline.areas.population.values[0]
    people = [visitor.workspace.project.baseline.areas.population.values[0] for visitor in reopened]
    assert people == [usual, usual, 123_456, usual]
    assert list(map(seed_of, reopened)) == [4, 5, start.project.decisions.sampling.seed, 6]
