import pytest

from tirek_services.store.database import open_pool
from tirek_services.store.schema import migrate


@pytest.fixture
def pool(database_url):
    migrate(database_url)
    with open_pool(database_url, size=4) as opened:
        yield opened
