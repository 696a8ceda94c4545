"""NAME_simulation.csv and NAME_simulation.html: a multibody run beside the designed motion."""

from __future__ import annotations

from ..checks.findings import Check
from .formats.csv import column_name, table
from .formats.report.page import page
from .formats.report.plots import simulation_plots


def files(run: Check, name: str) -> dict[str, bytes]:
    # All tracks run through the same angles at one speed.
    angles = next(iter(run.curves.values()))[0]
    rpm = next(value for key, value in run.figures.items() if key.endswith("rpm"))
    columns = {"angle_deg": angles, "time_s": angles / (6 * rpm)} | {
        column_name(curve, run.units[curve]): values for curve, (_, values) in run.curves.items()
    }
    verdict = "Driven by contact alone"
    return {
        f"{name}_simulation.csv": table(columns),
        f"{name}_simulation.html": page(name, verdict, run, simulation_plots(run)).encode(),
    }
