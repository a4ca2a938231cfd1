from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.bench import query
from tirek_services.store.database import StoreError, connect
from tirek_services.store.schema import migrate


def test_processes_that_start_together_migrate_once(database_url):
    with ThreadPoolExecutor() as threads:
        list(threads.map(migrate, [database_url] * 4))
    with connect(database_url) as connection:
        versions = [version for (version,) in connection.execute("SELECT version FROM schema_versions")]
    assert versions
    assert versions == list(range(1, len(versions) + 1))


def test_a_newer_schema_is_refused(pool, database_url):
    query(pool, "INSERT INTO schema_versions (version) VALUES (999)")
    with pytest.raises(StoreError, match=r"version 999.*Upgrade Tirek"):
        migrate(database_url)


def test_hypertables_are_used_exactly_where_timescaledb_is_loaded(pool):
    [(libraries,)] = query(pool, "SHOW shared_preload_libraries")
    [(catalogue,)] = query(pool, "SELECT to_regclass('timescaledb_information.hypertables')")
    assert (catalogue is not None) == ("timescaledb" in libraries)
    if catalogue:
        tables = query(pool, "SELECT hypertable_name FROM timescaledb_information.hypertables")
        assert {("waveforms",), ("identifications",)} <= set(tables)


def test_a_malformed_url_is_not_repeated():
    with pytest.raises(StoreError, match="--database-url") as refusal:
        connect("postgres:/tirek:hunter2@127.0.0.1")
    assert "hunter2" not in str(refusal.value)
