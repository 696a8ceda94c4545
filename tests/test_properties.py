"""Any design, from a watch's cam to a press's, is refused with a way out or its part fits."""

import pickle
from random import Random

import pytest

from cam_cadquery import DesignError, load
from tests.fit import mesh_faults, profile_error, reimported, spatial_faults
from tests.random_designs import KINDS

RADII = (1.5, 8, 40, 200, 1000)


def judge(kind, seed):
    random = Random(f"{kind} {seed}")
    design = KINDS[kind](random, RADII[seed % len(RADII)])
    check = design.check()
    if not check.ok:
        assert all("Use " in one.message for one in check.findings if one.level == "error")
        with pytest.raises(DesignError):
            design.solid()
    elif kind in ("barrel", "globoidal"):
        assert not spatial_faults(design, reimported(design))
    else:
        assert profile_error(design, reimported(design)) < design.tolerance
    if check.ok and seed % len(RADII) < 3:
        assert not mesh_faults(design)
    return design


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", KINDS)
def test_refused_or_fits_and_survives_saving(kind, seed, tmp_path):
    design = judge(kind, seed)
    design.save(tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == pickle.loads(pickle.dumps(design)) == design
