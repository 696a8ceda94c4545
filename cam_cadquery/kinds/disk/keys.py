"""Disk cams, valve cams among them."""

from __future__ import annotations

from typing import Annotated, ClassVar, Literal, Self, cast

from pydantic import model_validator

from ...core.errors import InputError
from ...core.schema import (
    LARGEST_LENGTH,
    Flag,
    Guess,
    Mistake,
    Number,
    Size,
    any_of,
    listed,
    number_of,
    one_of,
    validated_as,
)
from ...designs.base import Advice, mechanism_of
from ...designs.timed_cam import TimedCam, segments_or
from ...mechanisms.pairs import PairMechanism
from ...mechanisms.planar import PlanarMechanism
from ...mechanisms.settings import Settings
from ...motion.diagram import check_motion
from ...motion.drrd import Drrd
from ...motion.lobe import Lobe, Magnitude
from ...motion.polydyne import Polydyne
from ...motion.segments import Segment, Segments
from ...motion.tables.lift_table import LiftTable
from ...motion.train import Valve
from .edges.eccentric import Eccentric
from .edges.outline import CamOutline
from .edges.probe import Probe
from .followers import (
    DiskFollower,
    OscillatingFlat,
    OscillatingRoller,
    ReturnFollower,
    TranslatingFlat,
    TranslatingRoller,
)
from .profile import Second
from .track import DiskTrack

_KEYS_OF_FORMS = {
    "trim": "plate",
    "probe": "plate",
    "groove_depth": "groove",
    "outer_radius": "groove",
    "return_follower": "conjugate",
}


class DiskCam(TimedCam):
    """A plate from z = 0 to `width`, whose edge lifts a follower."""

    tag = ("kind", "disk")
    synonyms: ClassVar = {name: {} for name in ("plate", "radial")}
    base_radius: Annotated[
        float | Literal["auto"], Number(0.001, LARGEST_LENGTH, length=True, auto=True)
    ] = "auto"
    """Only an outline, which has its own, may leave it out."""
    width: Size
    motion: Annotated[
        tuple[Segment, ...] | Lobe | CamOutline | Eccentric,
        validated_as(Segments),
        segments_or(Drrd, Polydyne, LiftTable, CamOutline, Eccentric),
    ]
    follower: Annotated[
        DiskFollower, any_of(TranslatingRoller, TranslatingFlat, OscillatingRoller, OscillatingFlat)
    ]
    card_lifts: Annotated[tuple[Magnitude, ...], listed(1, 10, "[0.5, 1]")] | None = None
    """The lifts at which the cam card gives the duration."""
    probe: Probe | None = None
    form: Annotated[
        str, one_of("plate", "groove", "conjugate", face="groove", face_groove="groove")
    ] = "plate"
    trim: Flag = False
    """Allows corners, steps and undercut: the part is what the follower's sweep leaves."""
    groove_depth: Size | None = None
    outer_radius: Size | None = None
    return_follower: ReturnFollower | None = None
    valve: Valve | None = None

    @model_validator(mode="after")
    def _keys_suit_the_form(self) -> Self:
        for key, form in _KEYS_OF_FORMS.items():
            if getattr(self, key) and self.form != form:
                guess: Guess | None = {("form",): form} if self.form == "plate" else None
                raise Mistake(f'{key} belongs to form = "{form}". Set that, or remove it.', guess)
        if self.form == "groove" and not getattr(self.follower, "radius", 0):
            raise ValueError("follower: only a roller can run in a groove. Give it a radius.")
        if self.form == "conjugate":
            if not (allowed := self.follower.return_keys):
                raise ValueError("follower: a flat face on an arm has no conjugate. Use rollers.")
            for key, value in self.return_follower or ():
                if value is not None and key not in allowed:
                    raise ValueError(
                        f"return_follower: remove {key}. This type has only: {', '.join(allowed)}."
                    )
        return self

    @model_validator(mode="after")
    def _keys_suit_trimming(self) -> Self:
        if self.trim and isinstance(self.motion, CamOutline | Eccentric):
            raise Mistake("trim: an edge that is given needs none.", {("trim",): False})
        if self.trim and self.probe:
            raise ValueError("probe: no table is made for a trimmed cam. Use its DXF.")
        if self.trim and self.base_radius == "auto":
            raise ValueError('base_radius: a trimmed cam\'s cannot be "auto". size can choose it.')
        return self

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if "base_radius" not in self.model_fields_set and not isinstance(self.motion, CamOutline):
            allowed = number_of(type(self).model_fields["base_radius"])
            raise ValueError(f'"base_radius" is missing. Add it, as {allowed}.')
        if self.base_radius == "auto" and isinstance(self.motion, Eccentric):
            raise ValueError('base_radius: an eccentric\'s cannot be "auto". size can choose it.')
        check_motion(self.motion, self.timing)
        turns = self.follower.joint().turns
        if self.valve:
            self.valve.check_suits(turns)
            if isinstance(self.motion, CamOutline | Eccentric):
                raise ValueError("valve: an edge that is given is no valve's motion. Remove it.")
        if self.load:
            moved = "valve" if self.valve else "follower"
            self.load.check_suits(turns and not self.valve, goes_round=False, what=moved)
        if getattr(self.motion, "design_rpm", None) and not (self.load and self.load.stiffness):
            raise ValueError("motion: design_rpm needs a [load] with stiffness. Add one.")
        return self

    def _track_type(self) -> type[DiskTrack]:
        # Here and below, a form's code is loaded only for a design of that form.
        if isinstance(self.motion, CamOutline | Eccentric):
            from .edges.tracks import EccentricTrack, OutlineTrack

            return OutlineTrack if isinstance(self.motion, CamOutline) else EccentricTrack
        if self.trim:
            from .forms.trimmed import TrimmedTrack

            return TrimmedTrack
        return DiskTrack

    def make_mechanism(self, settings: Settings) -> PlanarMechanism:
        second: Second = None
        width = self.width
        if self.form == "groove":
            from .forms.groove import USUAL_DEPTH, GrooveTrack

            second, width = "groove", self.groove_depth or USUAL_DEPTH * width
        elif self.form == "conjugate":
            from .forms.conjugate import ConjugateTrack

            second = self.return_follower or ReturnFollower()
        track = self._track_type()(
            settings=settings,
            follower=self.follower,
            program=self.motion,
            timing=self.timing,
            base_radius=self.base_radius,
            width=width,
            card_lifts=self.card_lifts,
            probe=self.probe,
            second=second,
            valve=self.valve,
        )
        if self.form == "groove":
            return PlanarMechanism(settings, [GrooveTrack(track, self.width, self.outer_radius)])
        if self.form == "conjugate":
            return PairMechanism(settings, [ConjugateTrack(track, self.width)])
        return PlanarMechanism(settings, [track])

    def optimized(self) -> Self:
        """This cam with the DRRD lobe of largest area that `limits` allow.

        Lift, spans and ramps stay. With no limit on jerk, the present lobe's is the limit.
        """
        if not isinstance(self.motion, Drrd):
            raise InputError('only a DRRD lobe can be optimized. Use a motion of type = "drrd".')
        track = cast(DiskTrack, mechanism_of(self).tracks[0]).lead
        return self.replace(motion=track.largest_lobe(self.motion))

    @classmethod
    def adviser(cls) -> Advice:
        # Imported late: it needs this class, and a design with no finding never asks.
        from .advice import DiskAdviser

        return DiskAdviser()
