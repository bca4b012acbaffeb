"""What a newcomer is likely to type."""

import pytest

import lcmkit
from lcmkit.emulator import Emulator


@pytest.mark.parametrize(("sold_as", "name"), [("1602", "16x2"), ("LCD2004A", "20x4")])
def test_a_shops_name_for_a_module_leads_to_ours(sold_as, name):
    with pytest.raises(lcmkit.InputError, match=f"Use {name}"):
        Emulator(sold_as)
