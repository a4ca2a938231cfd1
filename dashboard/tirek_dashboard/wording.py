"""Numbers, times and states put into words."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from tirek_dashboard import status
from tirek_ident.results.condition import State, Verdict
from tirek_ident.results.overview import Overview
from tirek_ident.results.waves import Wave

NO_VALUE = "–"
STATES: dict[State, str] = {"normal": "Normal", "watch": "Watch", "alarm": "Alarm", "unknown": "Unknown"}
PARTS: dict[status.Part, str] = {"isolation": "Isolation layer", "superstructure": "Superstructure"}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def moment(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def period(start: datetime, end: datetime) -> str:
    start, end = start.astimezone(UTC), end.astimezone(UTC)
    until = f"{end:%H:%M} UTC" if start.date() == end.date() else moment(end)
    return f"{start:%Y-%m-%d %H:%M} to {until}"


def duration(span: timedelta) -> str:
    seconds = max(span.total_seconds(), 0.0)
    for unit, size_s in (("year", 365.25 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size_s:
            return count(int(seconds // size_s), unit)
    return f"{seconds:.0f} s"


def measured(value: float, std: float | None, decimals: int) -> str:
    """An uncertainty too small for the decimals is rounded up, since nothing is known exactly."""
    if std is None:
        return f"{value:.{decimals}f}"
    return f"{value:.{decimals}f} ± {max(std, 10.0**-decimals):.{decimals}f}"


def change(fraction: float, std: float | None = None) -> str:
    percent = round(100 * fraction, 1)
    sign = "+" if percent > 0 else "−" if percent < 0 else ""
    return f"{sign}{measured(abs(percent), None if std is None else 100 * std, 1)} %"


def stiffness_change(verdict: Verdict) -> str:
    if verdict.stiffness_change is None:
        return ""
    size = change(verdict.stiffness_change, verdict.stiffness_change_std)
    return f"{size} ({verdict.direction})" if verdict.direction else size


def data_age(building: Overview, now: datetime) -> str:
    if building.last_sample is None:
        return "No data yet"
    match status.freshness(building, now):
        case "live":
            return f"Live, {duration(now - building.last_sample)} ago"
        case "ahead":
            return f"A station's clock is {duration(building.last_sample - now)} ahead"
    return f"Silent for {duration(now - building.last_sample)}"


def fleet_summary(buildings: Sequence[Overview], now: datetime) -> str:
    states = Counter(status.worst_state(building) for building in buildings)
    stale = sum(status.is_stale(building, now) for building in buildings)
    tallies = (
        (states["alarm"], "in alarm"),
        (states["watch"], "to watch"),
        (states["unknown"], "without a full verdict"),
        (stale, "not up to date"),
    )
    findings = ", ".join(f"{number} {words}" for number, words in tallies if number)
    return f"{count(len(buildings), 'building')}: {findings or 'all normal'}."


def wave_speed(wave: Wave) -> str:
    if wave.speed_m_s is None:
        return "No wave speed"
    return f"{measured(wave.speed_m_s, wave.speed_std_m_s, 0)} m/s"


def wave_details(wave: Wave) -> str:
    sentences = []
    if wave.travel_time_s is not None:
        sentences.append(f"{1000 * wave.travel_time_s:.1f} ms from {wave.lower_level} to {wave.upper_level}.")
    if wave.damping_ratio is not None:
        std = None if wave.damping_ratio_std is None else 100 * wave.damping_ratio_std
        sentences.append(f"Damping {measured(100 * wave.damping_ratio, std, 1)} %.")
    if wave.band_hz:
        sentences.append(f"Band {wave.band_hz[0]:.3g} to {wave.band_hz[1]:.3g} Hz.")
    return " ".join([*sentences, wave.reason or ""]).strip()


def awaiting_analysis(building: Overview) -> str:
    if building.progress.windows_waiting:
        return "The first window is being analysed; its results will appear here."
    return f"Appears once a {building.monitoring.window_minutes}-minute window of data has been analysed."


def awaiting_data(building: Overview) -> str:
    return f"No data yet. Traces appear when a station publishes to tirek/v1/{building.id}/<station>/mseed."


def out_of_date(cause: str) -> str:
    return f"Not updating. {cause} What is shown may be out of date; this page keeps trying."
