"""`assess` on a real sample whose growth has no plateau."""

import pytest

import fishlab

from support import needs_shared, table


@needs_shared
def test_osprey_lake_has_no_plateau():
    trout = table("BullTroutRML2.csv").query("lake == 'Osprey' and era == '1997-01'")
    with pytest.warns(fishlab.FishlabWarning) as raised:
        found = fishlab.assess(fishlab.read(trout, unit="mm"), max_age=25, draws=20)
    assert fishlab.NoPlateauWarning in [warning.category for warning in raised]
    assert "linf" not in found.estimates and "plateau" in found.skipped["growth"]
