"""Fluids, and what they do to a frame."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError

K0, G0 = 36.8e9, 44e9
BRINE, GAS = rp.Fluid(2.8e9, 1090.0), rp.Fluid(0.04e9, 150.0)
DARCY = 9.869e-13

porosities, fluid_moduli, fractions = st.floats(0.02, 0.4), st.floats(1e7, 3.5e9), st.floats(0, 1)


def speed(fluid):
    return np.sqrt(fluid.k / fluid.density)


def test_batzle_wang_at_glitne():
    found = rp.brine(77.2, 20e6, 0.03), rp.gas(77.2, 20e6, 0.6), rp.oil(77.2, 20e6, 32, 64, compressed=False)
    assert [fluid.density for fluid in found] == approx([1004, 131.1, 766], rel=0.005)
    assert [fluid.k / 1e9 for fluid in found] == approx([2.633, 0.0406, 0.921], rel=0.005)
    assert speed(found[2]) == approx(1097, abs=1)
    assert (found[2].density, speed(found[2])) == approx((780, 1070), rel=0.03)


def test_live_oil_is_denser_under_pressure_and_meets_dead_oil():
    assert rp.oil(77.2, 20e6, 32, 64).density == approx(780, abs=2)  # As measured at Glitne.
    assert rp.oil(80, [40e6, 70e6], 32, 64).density == approx([793, 808], abs=1)
    for temperature, pressure, api in ((80, 70e6, 32), (30, 25e6, 20), (140, 40e6, 45)):
        oils = rp.oil(temperature, pressure, api, [0, 1e-3, *range(1, 70)])
        for values in (oils.k, oils.density):
            assert values[1] == approx(values[0], rel=1e-4)
            assert (np.diff(values) < 0).all()


def test_each_law_warns_outside_its_range():
    with pytest.warns(UserWarning, match="brine holds to 100 MPa"):
        rp.brine(200, [50e6, 150e6], 0)
    with pytest.warns(UserWarning, match="oil is extrapolated"):
        rp.oil(80, 90e6, 32)
    with pytest.warns(UserWarning, match="condense"):
        rp.gas(40, 10e6, 1.4)


def test_water_within_that_range_is_that_of_the_international_standard():
    props = pytest.importorskip("CoolProp.CoolProp", reason="the co2 extra is not installed").PropsSI
    t, p = (grid.ravel() for grid in np.meshgrid(np.arange(20.0, 301, 40), np.arange(20e6, 101e6, 20e6)))
    density, velocity = (props(name, "T", t + 273.15, "P", p, "Water") for name in "DA")
    assert rp.brine(t, p, 0).k == approx(density * velocity**2, rel=0.04)


def test_salty_brine():
    water = rp.brine(70, 16e6, 0.08)
    assert (water.density, speed(water), water.k / 1e7) == approx((1041, 1657, 286), abs=1)


def test_fresh_water_and_dead_oil_at_the_surface():
    water = rp.brine(20, 101325, 0)
    assert (water.density, speed(water)) == approx((998.2, 1482.3), rel=0.002)
    assert rp.oil(15.6, 101325, 32).density == approx(141.5e3 / 163.5, rel=0.005)


def test_oil_cannot_hold_more_gas_than_dissolves():
    assert rp.most_dissolved_gas(70, 16e6, 19) == approx(48, abs=1)
    with pytest.raises(InputError, match="48 l/l"):
        rp.oil(70, 16e6, 19, 100)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((77, 20, 0.03), "in Pa"), ((77, 20e6, 30000), "fraction"), ((400, 20e6, 0.03), "°C")],
)
def test_field_units_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        rp.brine(*arguments)


def test_carbon_dioxide_as_a_gas_and_when_supercritical():
    pytest.importorskip("CoolProp", reason="the co2 extra is not installed")
    found = rp.carbon_dioxide([26.85, 40], [1e5, 10e6])
    assert found.density == approx([1e5 * 0.04401 / (8.3145 * 300), 628.6], rel=0.006)
    assert found.k[0] == approx(1.29e5, rel=0.01)


def test_carbon_dioxide_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    with pytest.raises(InputError, match=r"lithoscope\[co2\]"):
        rp.carbon_dioxide(40, 10e6)


def test_pore_stiffness_gives_gassmann():
    pores = rp.pore_stiffness(0.44, 1.0, 0.2)
    assert rp.modulus_from_pore_stiffness(pores, 1.0, 0.2, 0.06) == approx(0.5249, abs=1e-4)
    assert rp.modulus_from_pore_stiffness(pores + 0.06, 1.0, 0.2) == approx(0.5205, abs=1e-4)
    assert rp.saturated_modulus(0.44, 1.0, 0.06, 0.2) == approx(0.5249, abs=1e-4)


def test_brine_to_gas():
    wet, known = rp.Rock(3000.0, 1600.0, 2200.0), {"porosity": 0.28, "k_mineral": K0, "old": BRINE}
    dry = rp.Moduli(rp.dry_modulus(wet.k, K0, BRINE.k, 0.28), wet.g)
    assert dry.k == approx(6.320e9, abs=1e6)
    full = rp.substitute_fluid(3000, 1600, 2200, **known, new=GAS)
    assert (full.vp, full.vs, full.density) == approx((2682, 1705, 1937), abs=1)
    uniform, coarse = (
        rp.substitute_fluid(3000, 1600, 2200, **known, new=rp.mix_fluids([0.9, 0.1], [BRINE, GAS], mixing))
        for mixing in ("uniform", "voigt")
    )
    patchy = rp.Rock.from_moduli(
        rp.patchy_modulus(dry, K0, 0.28, [0.9, 0.1], [BRINE, GAS]), wet.g, uniform.density
    )
    assert (uniform.vp, patchy.vp, coarse.vp) == approx((2599, 2956, 2978), abs=1)


def test_half_gas_in_patches_is_not_the_hill_average():
    fluids = [rp.Fluid(2.92e9, 1090.0), rp.Fluid(0.021e9, 1.0)]
    dry = rp.soft_sand(K0, G0, 0.3)
    patches = [rp.saturated_modulus(dry.k, K0, fluid.k, 0.3) for fluid in fluids]
    assert rp.patchy_modulus(dry, K0, 0.3, [0.5, 0.5], fluids) == approx(5.98e9, abs=1e7)
    assert rp.hill([0.5, 0.5], patches) == approx(6.06e9, abs=1e7)


def test_a_rock_softer_than_a_suspension_is_undefined_not_clipped():
    rock = rp.substitute_fluid(
        [2200, 3000], [1000, 1600], 2200, porosity=0.25, k_mineral=K0, old=BRINE, new=GAS
    )
    assert np.isnan([rock.vp[0], rock.vs[0], rock.density[0]]).all()
    assert np.isfinite(rock.vp[1])
    assert rp.saturated_modulus(-2.52e9, K0, BRINE.k, 0.25) == approx(
        rp.Rock(2200.0, 1000.0, 2200.0).k, rel=1e-3
    )
    assert np.isnan(rp.dry_modulus(1.2e9, 1.5e9, BRINE.k, 0.2))


@given(porosities, st.floats(0.01, 0.99), fluid_moduli, fluid_moduli)
def test_gassmann_round_trips_and_keeps_the_shear_modulus(porosity, stiffness, first, second):
    old, new = rp.Fluid(first, 1000.0), rp.Fluid(second, 300.0)
    dry = rp.Moduli(stiffness * (1 - porosity) * K0, 5e9)
    rock = rp.saturate(dry, porosity=porosity, k_mineral=K0, mineral_density=2650, fluid=old)
    known = {"porosity": porosity, "k_mineral": K0}
    there = rp.substitute_fluid(rock.vp, rock.vs, rock.density, **known, old=old, new=new)
    back = rp.substitute_fluid(there.vp, there.vs, there.density, **known, old=new, new=old)
    assert there.g == approx(5e9)
    assert (back.vp, back.vs, back.density) == approx((rock.vp, rock.vs, rock.density))


@given(porosities, fluid_moduli)
def test_gassmann_maps_the_dry_bounds_to_the_wet_ones(porosity, fluid):
    shares = [1 - porosity, porosity]
    dry, wet = (rp.hashin_shtrikman(shares, [K0, fill], [G0, 0]).upper.k for fill in (0, fluid))
    assert rp.saturated_modulus(0, K0, fluid, porosity) == approx(rp.reuss(shares, [K0, fluid]))
    assert rp.saturated_modulus(dry, K0, fluid, porosity) == approx(wet)


@given(porosities, st.sampled_from([0.0, 1.0]) | fractions, st.floats(1e7, 2e9))
def test_uniform_is_softer_than_patchy_and_that_than_voigt(porosity, water, hydrocarbon):
    rocks = [
        rp.RockModel(hydrocarbon=rp.Fluid(hydrocarbon, 200.0), mixing=mixing).rock(porosity, 0, water)
        for mixing in ("uniform", "patchy", "voigt")
    ]
    assert np.all(np.diff([rock.k for rock in rocks]) > -1)
    assert [rock.vs for rock in rocks] == approx([rocks[0].vs] * 3)
    assert 0 < water < 1 or rocks[0].k == approx(rocks[2].k)


def test_brie_runs_from_voigt_down_to_wood_and_no_lower():
    water = np.linspace(0, 1, 101)
    wood, voigt = (
        rp.mix_fluids([water, 1 - water], [BRINE, GAS], mixing).k for mixing in ("uniform", "voigt")
    )
    assert rp.brie(water, BRINE, GAS, 1).k == approx(voigt)
    cubic = rp.brie(water, BRINE, GAS, 3).k
    assert cubic[:13] == approx(wood[:13])
    assert np.all(cubic[14:-1] > wood[14:-1])
    assert cubic[50] == approx(2.76e9 / 8 + 0.04e9)


def test_brown_korringa_is_gassmann_for_an_isotropic_rock():
    dry = rp.laminate([1.0], [rp.Rock.from_moduli(6.32e9, 5.632e9, 1900)]).matrix
    wet = rp.brown_korringa(dry, porosity=0.28, k_mineral=K0, k_old=0, k_new=BRINE.k)
    assert (wet[2, 2], wet[3, 3]) == approx((2200 * 3000**2, 2200 * 1600**2), rel=1e-4)


def test_brown_korringa_agrees_with_gassmanns_anisotropic_form_and_round_trips():
    dry = rp.laminate(
        [0.4, 0.6], [rp.Rock.from_moduli(3e9, 2e9, 1900), rp.Rock.from_moduli(9e9, 10e9, 1900)]
    ).matrix
    known = {"porosity": np.array([0.1, 0.25]), "k_mineral": K0}
    wet = rp.brown_korringa(dry, **known, k_old=0, k_new=BRINE.k)
    biot = np.array([1, 1, 1, 0, 0, 0]) - dry[:, :3].sum(axis=1) / (3 * K0)
    storage = 0.25 / BRINE.k + 0.75 / K0 - dry[:3, :3].sum() / 9 / K0**2
    assert wet[1] == approx(dry + np.outer(biot, biot) / storage, abs=1e3)
    assert rp.brown_korringa(wet, **known, k_old=BRINE.k, k_new=0)[0] == approx(dry, abs=1e3)
    assert np.isnan(rp.brown_korringa(dry, porosity=0.1, k_mineral=K0, k_old=BRINE.k, k_new=0)).all()


def test_berryman_milton_is_gassmann_for_one_mineral():
    parts = {"fraction": 0.3, "k_frames": (4e9, 12e9), "k_minerals": (K0, K0), "porosities": (0.35, 0.2)}
    assert rp.berryman_milton(8e9, BRINE.k, **parts) == approx(rp.saturated_modulus(8e9, K0, BRINE.k, 0.245))


def test_berryman_milton_for_two_frames_under_one_stress():
    """With no rigidity both parts bear one stress and one pore pressure, and no fluid leaves the whole."""
    share, frames, minerals, pores = map(np.array, ([0.3, 0.7], [2e9, 9e9], [15e9, K0], [0.35, 0.2]))
    alpha = 1 - frames / minerals
    pressure = (
        share
        @ (alpha / frames)
        / (share @ (pores / BRINE.k + (alpha - pores) / minerals + alpha**2 / frames))
    )
    found = rp.berryman_milton(
        rp.reuss(share, frames), BRINE.k, fraction=0.3, k_frames=frames, k_minerals=minerals, porosities=pores
    )
    assert found == approx(1 / (share @ ((1 - alpha * pressure) / frames)))


def test_the_bounding_average_keeps_a_rock_on_its_bound_and_fills_pores_with_mineral():
    mineral, water, ice = rp.Moduli(K0, G0), rp.Moduli(2.8e9, 0.0), rp.Moduli(8.4e9, 3.6e9)
    wet, frozen = (rp.hashin_shtrikman([0.7, 0.3], [K0, f.k], [G0, f.g]).upper for f in (water, ice))
    known = {"porosity": 0.3, "mineral": mineral, "old": water}
    assert vars(rp.bounding_average(wet, **known, new=ice)) == approx(vars(frozen))
    assert vars(rp.bounding_average(rp.Moduli(12e9, 5e9), **known, new=mineral)) == approx(vars(mineral))
    assert np.isnan(rp.bounding_average(rp.Moduli(5e9, 5e9), **known, new=ice).k)


def test_patch_sizes_and_the_squirt_frequency():
    sizes = rp.patch_size(DARCY * np.array([1, 0.1, 1, 0.1]), 1e10, 1e-3, [100, 100, 10, 10])
    assert sizes == approx([0.314, 0.099, 0.993, 0.314], abs=1e-3)
    assert rp.squirt_frequency(K0, 1e-3, 1e-3) == approx(36_800)


def test_biot_runs_from_gassmann_to_its_high_frequency_limit():
    dry, phi, quartz = rp.soft_sand(K0, G0, 0.3), 0.3, rp.MINERALS["quartz"]
    frequency = np.logspace(-1, 12, 53)
    waves = rp.biot(dry, quartz, BRINE, porosity=phi, permeability=DARCY, viscosity=1e-3, frequency=frequency)
    assert (waves.vp[0], waves.vs[0]) == approx((2689, 1399), abs=1)
    # The limit in Johnson and Plona's (1982) terms, for a tortuosity of 2.
    d = 1 - phi - dry.k / K0 + phi * K0 / BRINE.k
    p = ((1 - phi) * (1 - phi - dry.k / K0) * K0 + phi * K0 * dry.k / BRINE.k) / d + 4 / 3 * dry.g
    q, r, coupled = (1 - phi - dry.k / K0) * phi * K0 / d, phi**2 * K0 / d, phi * BRINE.density
    masses = [[(1 - phi) * 2650 + coupled, -coupled], [-coupled, 2 * coupled]]
    limits = np.sqrt(np.sort(np.linalg.eigvals(np.linalg.solve(masses, [[p, q], [q, r]]))))
    assert (waves.vp_slow[-1], waves.vp[-1]) == approx(limits, rel=1e-3)
    assert waves.vs[-1] == approx(np.sqrt(dry.g / (2182 - coupled / 2)), rel=1e-3)
    characteristic = phi * 1e-3 / (2 * np.pi * DARCY * 2 * BRINE.density)
    assert 0.5 < frequency[waves.s_loss.argmax()] / characteristic < 2


def test_squirt_stiffens_shear_by_four_fifteenths_of_the_bulk_compliance():
    known = {"soft_porosity": 0.0, "k_mineral": K0, "k_fluid": BRINE.k}
    frame = rp.unrelaxed_frame(rp.Moduli(10e9, 10e9), 20e9, **known)
    assert (frame.k, frame.g) == approx((20e9, 1e9 / (0.1 - 0.2 / 15)))
    assert np.isnan(rp.unrelaxed_frame(frame, 21e9, **known | {"soft_porosity": 0.002, "k_fluid": GAS.k}).k)
