"""The warnings of the last export, for the console and the panel."""

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple


class Report(NamedTuple):
    text: str
    object: str = ""
    material: str = ""


latest: list[Report] = []
told_by_viewports: set[Report] = set()


def forget() -> None:
    latest.clear()
    told_by_viewports.clear()


def collect(*warnings: Iterable[Any]) -> list[Report]:
    """From the exporter's records and the session's sentences, without repeats."""
    reports = (
        Report(str(warning), getattr(warning, "object", ""), getattr(warning, "material", ""))
        for group in warnings
        for warning in group
    )
    return list(dict.fromkeys(reports))


def publish(reports: list[Report], told: set[Report]) -> list[Report]:
    """Shows the reports in the panel. Returns those that are not in `told`, and adds them to it."""
    latest[:] = reports
    news = [report for report in reports if report not in told]
    told.update(news)
    return news


def print_warning(report: Report) -> None:
    print(f"Warning: Gonio: {report.text}", file=sys.stderr, flush=True)
