"""The errors that Tirek raises on purpose. Each message names the cause and, where there is one, the fix."""


class TirekError(Exception):
    """A problem with the user's input or surroundings, shown without a traceback."""


class BuildingError(TirekError):
    """A building description that cannot be used."""


class RecordError(TirekError):
    """Waveform data that cannot be used."""
