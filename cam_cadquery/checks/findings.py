"""What a check tells the designer."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from ..core.errors import Changes, DesignError
from ..core.numerics import Array, Extreme, Stretch
from ..core.spelling import for_stream
from ..core.units import Units

Level = Literal["error", "warning"]

# What the cam does, then whether it will run and last, then what it asks of the machine.
_DECIDING = (
    *("ratio", "output_rpm", "stops", "index_time", "peak_lift", "duration_at_", "base_radius"),
    *(
        "opens_at_",
        "closes_at_",
        "lobe_separation",
        "overlap_at_",
        "residual_vibration",
        "jump_rpm",
    ),
    *("lost_travel", "plates_alike", "backlash", "outer_diameter", "eccentric_bearings"),
    *("max_pressure_angle", "min_curvature_radius", "min_rib_thickness", "min_wall_thickness"),
    *("undercut_margin", "tappet_diameter", "max_contact_stress", "spring_margin"),
    *("output_pin_stress", "output_torque", "max_torque"),
    *("max_velocity_at_rpm", "max_acceleration_at_rpm"),
)


@dataclass(frozen=True)
class Finding:
    level: Level
    """An error means that the cam cannot work; a warning, that it may work badly."""
    code: str
    message: str
    stretches: tuple[Stretch, ...] = ()
    """The ranges of cam angle concerned. One that passes 0° ends below its start."""
    remedies: list[Changes] = field(default_factory=list, hash=False)
    """Each has been tried, and mends the design by itself. The smallest change comes first.

    In a mechanism's own checks these are only guesses, which the advice layer has yet to try.
    """

    @classmethod
    def deferred(cls, draft: Finding, finish: Callable[[], Finding]) -> Finding:
        """One whose message and remedies, which take a search, are made when first read."""
        finding = object.__new__(cls)
        vars(finding).update(
            level=draft.level, code=draft.code, stretches=draft.stretches, _finish=finish
        )
        return finding

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name not in ("message", "remedies"):
                raise AttributeError(name)
            if finish := vars(self).get("_finish"):
                vars(self).update(vars(finish()))
                del vars(self)["_finish"]
            # A pickle from before there were remedies has none.
            return vars(self).setdefault(name, [])

    def __getstate__(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True, eq=False)
class Check:
    """Figures and findings. Lengths are in the design's units, angles in degrees."""

    figures: dict[str, float] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    angles: dict[str, float] = field(default_factory=dict)
    """For each figure that is an extreme, the cam angle at which it occurs."""
    curves: dict[str, tuple[Array, Array]] = field(default_factory=dict, repr=False)
    """Cam angles over one turn, and the values there."""
    units: dict[str, str] = field(default_factory=dict, repr=False)
    """The unit of each figure and curve."""
    limits: dict[str, float] = field(default_factory=dict, repr=False)
    """The limit that applies to a curve."""
    labels: dict[str, str] = field(default_factory=dict, repr=False)
    """A figure as people say it, such as "15:1, reversed"."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from an earlier release lacks the fields that were added since.
        vars(self).update(vars(Check()) | state)

    @property
    def ok(self) -> bool:
        return all(finding.level != "error" for finding in self.findings)

    def __str__(self) -> str:
        lines = [
            f"{name:30}{value:>10} {unit:9}{at}".rstrip() for name, value, unit, at in rows(self)
        ]
        lines += [f"{finding.level}: {finding.message}" for finding in self.findings]
        # This text is for `print`, which raises for a character that the console lacks.
        return for_stream("\n".join(lines), sys.stdout)


def deciding_figures(check: Check) -> list[str]:
    """The names of the figures that a designer looks at first, in that order."""
    # A lobe that has no phase is not timed to a crank yet.
    untimed = () if check.figures.get("center_line") else ("opens_at_", "closes_at_")
    starts = (start for start in _DECIDING if start not in untimed)
    return [name for start in starts for name in check.figures if name.startswith(start)]


def rows(check: Check, names: Iterable[str] | None = None) -> list[tuple[str, str, str, str]]:
    """Name, value, unit and place of each figure, as text. By default all, the deciding first."""
    found = []
    for name in dict.fromkeys(names or [*deciding_figures(check), *check.figures]):
        value = check.figures[name]
        # Adding zero keeps "-0" out.
        text = f"{round(value, 9) + 0:.5g}" if abs(value) < 1e5 else f"{value:.0f}"
        place = f"at {check.angles[name]:.1f}°" if name in check.angles else ""
        found.append(
            (name.replace("_", " "), text, check.units[name], check.labels.get(name, place))
        )
    return found


def as_json(name: str, check: Check) -> dict[str, Any]:
    return {
        "name": name,
        "ok": check.ok,
        "figures": check.figures,
        "findings": [asdict(finding) for finding in check.findings],
        "angles": check.angles,
        "units": {name: check.units[name] for name in check.figures},
        "labels": check.labels,
    }


def has_error(check: Check, *codes: str) -> bool:
    return any(finding.level == "error" and finding.code in codes for finding in check.findings)


def track_prefix(track: int, count: int) -> str:
    """For the names of a track's figures, columns and bodies. A cam's only track has none."""
    return f"track_{track + 1}_" if count > 1 else ""


def _note_worst(whole: Check, checks: Sequence[Check]) -> None:
    """Under its plain name, each greatest or least figure of all the tracks."""
    for name in dict.fromkeys(name for check in checks for name in check.figures):
        if name.startswith(("max_", "min_")):
            having = [(track, one) for track, one in enumerate(checks) if name in one.figures]
            if len({one.units[name] for _, one in having}) == 1:
                pick = max if name.startswith("max_") else min
                track, worst = pick(having, key=lambda pair: pair[1].figures[name])
                whole.figures[name], whole.units[name] = worst.figures[name], worst.units[name]
                whole.labels[name] = f"track {track + 1}"
                if name in worst.angles:
                    whole.angles[name] = worst.angles[name]


def of_all_tracks(checks: Sequence[Check]) -> Check:
    """A cam's check, from one for each of its tracks."""
    if len(checks) == 1:
        return checks[0]
    whole = Check()
    _note_worst(whole, checks)
    for track, check in enumerate(checks):
        for table in ("figures", "angles", "curves", "units", "limits", "labels"):
            for name, value in getattr(check, table).items():
                getattr(whole, table)[track_prefix(track, len(checks)) + name] = value
        for finding in check.findings:
            whole.findings.append(replace(finding, message=f"track {track + 1}: {finding.message}"))
    return whole


def of_one_track(whole: Check, prefix: str) -> Check:
    """The curves and findings under a `track_prefix`, by their plain names."""

    def own(table: dict[str, Any]) -> dict[str, Any]:
        return {
            name.removeprefix(prefix): one for name, one in table.items() if name.startswith(prefix)
        }

    opening = prefix.replace("_", " ").strip() + ":" * bool(prefix)
    findings = [one for one in whole.findings if one.message.startswith(opening)]
    return Check(findings=findings, curves=own(whole.curves), units=own(whole.units))


def within_track(guess: Changes, track: int) -> Changes:
    """A change to a cam's only motion or follower, as one to that of one of its `tracks`."""
    own = ("motion", "follower")
    return {
        f"tracks.{track}.{key}" if key.startswith(own) else key: one for key, one in guess.items()
    }


def require(check: Check) -> None:
    """Raise unless the cam can work."""
    if errors := [finding for finding in check.findings if finding.level == "error"]:
        error = DesignError("\n".join(finding.message for finding in errors))
        error.remedies = errors[0].remedies
        raise error


def where(stretches: Sequence[Stretch]) -> str:
    """'from 112.4° to 131.0°', for use in a sentence."""
    if list(stretches) == [(0, 360)]:
        return "all the way round"
    parts = [
        f"at {low:.1f}°" if abs(high - low) < 0.05 else f"from {low:.1f}° to {high:.1f}°"
        for low, high in stretches[:4]
    ]
    if len(stretches) > 4:
        parts.append(f"in {len(stretches) - 4} more place{'s' * (len(stretches) > 5)}")
    return " and ".join(parts)


class Notes:
    """Collects a check. It takes millimetres, and stores the design's units."""

    def __init__(self, units: Units, cyclic: bool = True) -> None:
        self.units, self.cyclic, self.check = units, cyclic, Check()

    def _converted(self, name: str, value: Any, unit: str) -> Any:
        if unit.startswith("mm"):
            value, unit = value / self.units.scale, unit.replace("mm", self.units.name)
        self.check.units[name] = unit
        return value

    def figure(self, name: str, value: float | Extreme, unit: str = "") -> None:
        """Note a figure, unless it is infinite: the concave radius of a convex cam, say."""
        number = value.value if isinstance(value, Extreme) else float(value)
        if math.isfinite(number):
            self.check.figures[name] = self._converted(name, number, unit)
            if isinstance(value, Extreme):
                angle = round(value.angle, 6)
                self.check.angles[name] = angle % 360 if self.cyclic else angle

    def curve(
        self, name: str, angles: Array, values: Array, unit: str = "", limit: float | None = None
    ) -> None:
        self.check.curves[name] = angles, self._converted(name, values, unit)
        if limit is not None:
            self.check.limits[name] = self._converted(name, limit, unit)

    def failed(self, *codes: str) -> bool:
        return has_error(self.check, *codes)

    def error(
        self,
        code: str,
        message: str,
        stretches: Sequence[Stretch] = (),
        guesses: Sequence[Changes] = (),
    ) -> None:
        self.check.findings.append(Finding("error", code, message, tuple(stretches), list(guesses)))

    def warn(
        self,
        code: str,
        message: str,
        stretches: Sequence[Stretch] = (),
        guesses: Sequence[Changes] = (),
    ) -> None:
        self.check.findings.append(
            Finding("warning", code, message, tuple(stretches), list(guesses))
        )
