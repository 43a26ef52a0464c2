import copy
import pickle

import numpy as np
import pytest

from lithoscope import rockphysics as rp
from lithoscope.data import Curve, Facies, Logs
from lithoscope.data.facies import fluid_families
from lithoscope.errors import InputError


@pytest.mark.parametrize(
    ("name", "lithology", "fluid"),
    [
        ("oil_sand", "sand", "oil"),
        ("GasSand 2", "sand", "gas"),
        ("brinesand", "sand", "brine"),
        ("non_pay_sand", "sand", "brine"),
        ("Nonpay sandstone", "sand", "brine"),
        ("oil_chalk", "limestone", "oil"),
        ("tight gas sand", "cemented_sand", "gas"),
        ("CO2 sand", "sand", "co2"),
        ("sandy shale", "shale", None),
        ("silty sand", "shaly_sand", None),
        ("non-reservoir", "shale", None),
        ("Vegas sand", "sand", None),
        ("Payne shale", "shale", None),
    ],
)
def test_plain_names_are_understood(name, lithology, fluid):
    facies = Facies(name)
    assert (facies, facies.lithology, facies.fluid, facies.doubts) == (name, lithology, fluid, ())


@pytest.mark.parametrize(
    "name",
    ["residual_oil_sand", "oil-free sand", "no_oil_sand", "oil_water_sand", "gas shale", "F7", "oil sand?"],
)
def test_an_unclear_name_is_never_pay(name):
    assert not Facies(name).is_pay
    assert "fluid" in Facies(name).doubts


def test_a_strange_word_beside_a_fluid_is_read_but_doubted():
    facies = Facies("heimdal_oil_sand")
    assert (facies.fluid, facies.doubts) == ("oil", ("fluid",))


def test_what_is_stated_overrules_the_name_and_travels_with_it():
    facies = Facies("oil_sand", "limestone", "gas")
    for twin in (Facies(facies), copy.deepcopy(facies), pickle.loads(pickle.dumps(facies))):
        assert (twin, twin.lithology, twin.fluid) == ("oil_sand", "limestone", "gas")
    with pytest.raises(InputError, match="Did you mean 'sand'"):
        Facies("A", "snad")


def test_stated_facies_reach_contacts_and_rock_samples():
    names = [Facies("A", "shale"), Facies("B", "sand", "brine"), Facies("C", "sand", "oil")]
    assert fluid_families(names) == ((2, 1),)
    curves = {"vp": Curve(np.full(3, 3000.0)), "density": Curve(np.full(3, 2300.0))}
    samples = rp.RockSamples.from_logs(Logs("W", np.arange(3.0), curves), names)
    assert samples.lithology.tolist() == ["shale", "sand", "sand"]
    assert samples.saturation.tolist() == [1, 1, 0.2]
