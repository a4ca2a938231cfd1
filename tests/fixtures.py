"""Real servers for the tests: a database, two brokers, and the whole service."""

import os
import shutil
import subprocess
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tirek_services.servers.addresses import LOOPBACK, accepts_connections, free_port
from tirek_services.servers.broker import EmbeddedBroker
from tirek_services.servers.part import Part, running
from tirek_services.servers.postgres import EmbeddedPostgres

MOSQUITTO_CONFIGURATION = Path(__file__).resolve().parents[1] / "deploy" / "mosquitto.conf"


@pytest.fixture(scope="session")
def database_server_url(tmp_path_factory):
    if url := os.environ.get("TIREK_TEST_DATABASE_URL"):
        yield url
        return
    server = EmbeddedPostgres(tmp_path_factory.mktemp("database"))
    with running(server):
        yield server.url


@pytest.fixture
def database_url(database_server_url):
    """An empty database of this test's own."""
    name = f"tirek_test_{uuid.uuid4().hex}"
    server = urlsplit(database_server_url)
    with psycopg.connect(database_server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE template0")
        yield f"{server.scheme}://{server.netloc}/{name}" + (f"?{server.query}" if server.query else "")
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def broker_url(tmp_path_factory):
    """An embedded broker of this test's own."""
    broker = EmbeddedBroker(tmp_path_factory.mktemp("broker"), LOOPBACK, free_port())
    with running(broker):
        yield broker.url


class Mosquitto(Part):
    """Mosquitto with the configuration that Tirek ships, but for where it listens, keeps and logs."""

    name = "Mosquitto broker"

    def __init__(self, executable, directory):
        self.executable, self.directory, self.port = executable, directory, free_port()
        self.log = directory / "mosquitto.log"

    def launch(self):
        own = {
            "listener": f"{self.port} {LOOPBACK}",
            "allow_anonymous": "true",
            "persistence_location": f"{self.directory}/",
            "log_dest": "stderr",
            "user": "root",  # heeded only by root, who would else become a user that cannot write here
        }
        replaced = {*own, "password_file", "acl_file"}
        shipped = MOSQUITTO_CONFIGURATION.read_text().splitlines() if MOSQUITTO_CONFIGURATION.exists() else []
        lines = [line for line in shipped if line.partition(" ")[0] not in replaced]
        configuration = self.directory / "mosquitto.conf"
        configuration.write_text("\n".join([*lines, *(f"{key} {value}" for key, value in own.items()), ""]))
        with self.open_log() as log:
            return subprocess.Popen([self.executable, "-c", configuration], stdout=log, stderr=log)

    def is_ready(self):
        return accepts_connections(LOOPBACK, self.port)


@pytest.fixture
def mosquitto_url(tmp_path_factory):
    executable = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin:/usr/local/sbin")
    if executable is None:
        pytest.skip("Mosquitto is not installed")
    mosquitto = Mosquitto(executable, tmp_path_factory.mktemp("mosquitto"))
    with running(mosquitto):
        yield f"mqtt://{LOOPBACK}:{mosquitto.port}"
