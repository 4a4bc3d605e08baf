import shutil

import pytest

from tests.driver import ROOT
from tests.windows.under_wine.laptop import Laptop
from windows.release import FILES


@pytest.fixture(scope="session")
def built():
    def path_of(product):
        path = ROOT / "dist" / FILES[product]
        assert path.exists(), f"First run: python run.py package --only {product}"
        return path

    return path_of


@pytest.fixture(scope="session")
def laptop(program, built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine")
    laptop = Laptop(folder, program("wine"), program("linker"), built("zip"))
    yield laptop
    laptop.switch_off()
    shutil.rmtree(folder)  # over a gigabyte
