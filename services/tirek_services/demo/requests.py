"""How the API asks the demo's stations, which are another process, for an earthquake."""

from pathlib import Path

_MARKER = "earthquake-requested"


def request_earthquake(data_dir: Path) -> None:
    (data_dir / _MARKER).touch()


def take_earthquake_request(data_dir: Path) -> bool:
    try:
        (data_dir / _MARKER).unlink()
    except FileNotFoundError:
        return False
    return True
