import pytest

from estimators import histories, recapture, removal, repeated
from tests.servers import ROOT
from uncounted.kinds import KINDS
from uncounted.kinds.histories import KIND


@pytest.mark.parametrize("module", [recapture, repeated, removal])
def test_every_method_has_a_label(module):
    (kind,) = (each for each in KINDS if module.__name__.endswith(each.key))
    assert tuple(kind.methods) == module.METHODS


def test_every_model_has_a_label():
    assert tuple(KIND.methods) == histories.MODELS


def test_every_kind_has_its_page():
    assert all((ROOT / kind.page.script).is_file() for kind in KINDS)
