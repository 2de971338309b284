import pytest
from support.designer import Designer, served


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    with served(tmp_path_factory.mktemp("designer")) as address:
        yield address


@pytest.fixture
def designer(browser, address, tmp_path):
    with Designer(browser, address, tmp_path) as designer:
        yield designer
