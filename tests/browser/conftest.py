import pytest
from playwright.sync_api import expect

from tests.driver import Server, Visit, launched_browser

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser(program):
    with launched_browser(program("browser")) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def new_visit(browser):
    """Every test also checks that no page failed and that nothing tried to leave the machine."""
    visits = []

    def make(**options):
        visits.append(Visit(browser, **options))
        return visits[-1]

    yield make
    for visit in visits:
        visit.context.close()
    assert [problem for visit in visits for problem in visit.outside + visit.errors] == []


@pytest.fixture
def visit(new_visit):
    return new_visit()
