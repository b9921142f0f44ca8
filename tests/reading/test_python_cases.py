"""`Case.from_dict`, `with_values`, steps in percent, and the support classes."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import yaml

from tunnelcalc import Case, CaseError, FreeSpan, Geometry, Ground, Layer, load_case, solve
from tunnelcalc.case.classes import with_class
from tunnelcalc.case.model import Drains, Load, Settlement, SupportClass
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.case.validation import validated
from tunnelcalc.reading.draft import build_case
from tunnelcalc.reading.python import draft_of
from tunnelcalc.reading.variation import parse_variation

SAND = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30}
PLAIN = {"ground": SAND, "geometry": {"shape": "circle", "diameter": 8, "cover": 12}}
BOLTS = {"number": 50, "length": 6, "capacity": 300, "hole_diameter": 100, "bond_strength": 120}
PIPES = {"diameter": 114.3, "thickness": 8, "spacing": 0.3}
LAYERED = {
    "name": "River",
    "ground": {
        "surface_level": 10,
        "water_level": 8,
        "low_water_level": 6,
        "loads": [{"name": "Track", "pressure": "0.5 bar", "length": 3}],
        "layers": [
            {"name": "Clay", "base_level": 4, "unit_weight": 18, "su": 60},
            {"name": "Sand", **SAND, "piezometric_level": 11, "d10": "0.02 cm"},
        ],
    },
    "geometry": {"shape": "circle", "diameter": 6, "axis_level": -6},
    "support": {"type": "slurry", "face_pressure": "2.5 bar", "air_fraction": 0.5},
    "settlement": {"volume_loss": "1 %", "offsets": [0, "500 cm"]},
}
CLASSED = {
    **PLAIN,
    "support": {"type": "open"},
    "support_classes": {
        "A": {"free_span": {"length": 1.5}},
        "B": {"free_span": {"length": 1}, "face_bolts": BOLTS},
        "7/2.5": {"umbrella": PIPES, "drains": {"number": 4, "length": 15}},
    },
}


def overridden(case):
    return " ".join(n.message for n in input_notices(case) if n.code == "input-overridden")


@pytest.mark.parametrize("mapping", [PLAIN, LAYERED, CLASSED, {**CLASSED, "support_class": "B"}])
def test_a_dict_a_file_and_a_draft_give_one_case(mapping, tmp_path):
    mapping = {"name": "x", **mapping}
    (path := tmp_path / "x.yaml").write_text(yaml.safe_dump(mapping, sort_keys=False))
    case, read = Case.from_dict(mapping), load_case(path)
    assert (case, case.given, hash(case)) == (read, read.given, hash(read))
    again = build_case(draft_of(replace(case, draft=None)))
    assert (again, again.given) == (case, case.given)
    assert validated(case, may_choose_class=True) == case == pickle.loads(pickle.dumps(read))
    assert (read.file, draft_of(read).text) == (str(path), path.read_text())
    assert not draft_of(read.with_values({"surcharge": 5})).text


def test_the_new_keys_are_converted_and_their_depths_derived():
    case = Case.from_dict(LAYERED)
    sand = case.ground.layers[1]
    assert (case.ground.low_water_table, sand.piezometric_depth, sand.d10) == (4, -1, 0.2)
    assert case.ground.loads == (Load(name="Track", pressure=50, length=3),)
    assert case.settlement == Settlement(volume_loss=1, offsets=(0, 5))
    assert Case.from_dict({**PLAIN, "settlement": {}}).settlement == Settlement()


def test_with_values_acts_as_set_does():
    case = Case.from_dict(LAYERED)
    changed = case.with_values(
        {"cover": np.float64(20), "layers.Sand.c": 8, "loads.Track.pressure": 70, "low_water_level": None}
    )
    assert (changed.geometry.cover, changed.geometry.axis_level) == (20, None)
    assert (changed.ground.layers[1].cohesion, changed.ground.loads[0].pressure) == (8, 70)
    assert changed.ground.low_water_table is None
    assert case.with_values({"surface_level": 12}).geometry.cover == 15
    assert case.with_values({"ground": {"loads": []}}).ground.loads == ()


def test_with_values_starts_from_a_case_built_or_changed_in_python():
    built = Case(ground=Ground(layers=(Layer(**SAND),)), geometry=Geometry(height=8))
    assert built.with_values({"cover": 9, "layers.1.phi": 25}).ground.layers[0].friction_angle == 25
    changed = replace(Case.from_dict(PLAIN), free_span=FreeSpan(length=2))
    assert changed.with_values({"cover": 9}).free_span.length == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Case.from_dict([1]), "is not a case"),
        (lambda: Case.from_dict({**PLAIN, "ground": {**SAND, "cohesoin": 1}}), "Did you mean cohesion"),
        (lambda: Case.from_dict({**PLAIN, "ground": {**SAND, "cohesion": True}}), "'True' is not a number"),
        (lambda: Case.from_dict(PLAIN).with_values({"cover": float("nan")}), "not a number"),
        (lambda: Case.from_dict(PLAIN).with_values({"cover": [1, 2]}), "single value"),
        (lambda: Case.from_dict(PLAIN).with_values({"layers.2.c": 1}), "no such layer"),
        (lambda: Case.from_dict(PLAIN).with_values("cover=3"), "should be a dict"),
        (lambda: Case.from_dict(PLAIN).with_values({"water_table": "+5%"}), "nothing to start from"),
        (lambda: parse_variation("water_level=-5%,+5%"), "depend on the datum"),
        (lambda: parse_variation("cohesion=-5%,0,+5%"), "'0' is not a step"),
    ],
)
def test_bad_input_is_a_case_error(call, words):
    with pytest.raises(CaseError, match=words):
        call()


def test_a_released_bare_name_keeps_its_key():
    assert parse_variation("arch_angle=90,180").key == "geometry.arch_angle"
    assert parse_variation("width=5,6").key == "geometry.width"
    assert parse_variation("spacing=1,2").key == "umbrella.spacing"


@pytest.mark.parametrize("text", ["-20%,0%,+20%", "-20%:+20%:20%", "−20 %;0 %;20 %"])
def test_steps_start_from_the_value_of_the_case(text):
    variation, case = parse_variation(f"cover={text}"), Case.from_dict(LAYERED)
    covers = [case.with_values({"cover": variation.value(i)}).geometry.cover for i in range(variation.count)]
    assert covers == [10.4, 13, 15.6]


def test_a_percentage_with_no_sign_is_a_volume_loss():
    case = Case.from_dict(LAYERED)
    assert case.with_values({"volume_loss": "2%"}).settlement.volume_loss == 2
    assert case.with_values({"volume_loss": "+50%"}).settlement.volume_loss == 1.5


def test_a_class_replaces_its_sections_and_another_class_restores_them():
    case = Case.from_dict({**CLASSED, "free_span": {"length": 0.5}})
    second = case.with_values({"support_class": "b"})
    assert (second.support_class, second.free_span.length, second.face_bolts.number) == ("B", 1, 50)
    assert "free_span.length is not used" in overridden(second)
    third = with_class(second, "7/2.5")
    assert (third.free_span.length, third.face_bolts, third.drains.count) == (0.5, None, 4)
    assert third == validated(replace(second, support_class="7/2.5"))
    assert not overridden(third)
    assert validated(replace(second, free_span=FreeSpan(length=3))).free_span.length == 3


def test_a_change_acts_on_top_of_the_class_and_says_so():
    case = Case.from_dict(CLASSED)
    changed = case.with_values({"face_bolts.number": 20})
    assert (with_class(changed, "B").face_bolts.number, with_class(changed, "A").face_bolts) == (20, None)
    assert "replaces the value of support class B" in overridden(changed)
    stepped = case.with_values({"face_bolts.number": "-15%", "support_class": "B"})
    assert (stepped.face_bolts.number, overridden(stepped)) == (43, "")
    assert case.with_values({"support_class": "A", "face_bolts.number": 0}).face_bolts is None
    one = case.with_values({"support_classes.7/2.5.drains.number": 6})
    assert one.support_classes["7/2.5"].drains.count == 6
    with pytest.raises(CaseError, match=r"face_bolts\.length: is missing"):
        case.with_values({"support_class": "A", "face_bolts.number": 20})


def test_a_step_moves_each_class_from_its_own_value():
    case = Case.from_dict({**CLASSED, "support_class": "A"}).with_values({"free_span.length": "+100%"})
    assert [with_class(case, name).free_span.length for name in case.support_classes] == [3, 2, 0]


def test_a_class_that_is_redefined_in_python_comes_into_force():
    case = Case.from_dict({**CLASSED, "support_class": "B"})
    changed = replace(case, support_classes={"B": SupportClass(free_span=FreeSpan(length=4))})
    for again in (validated(changed), changed.with_values({})):
        assert (again.free_span.length, again.face_bolts) == (4, None)


def test_the_grains_of_a_gravel_in_metres_are_warned_of():
    (notice,) = input_notices(Case.from_dict(PLAIN).with_values({"cohesion": 0, "d10": 0.004}))
    assert "very fine for a sand" in notice.message


def test_a_case_with_classes_does_not_run_without_one():
    with pytest.raises(CaseError, match=r"support_class: is missing.*A, B, 7/2\.5"):
        solve("wedge", Case.from_dict(CLASSED))


OPEN = {"support": {"type": "open"}}
REFUSED = [
    ({**OPEN, "drains": {"positions": [[0, -15]], "length": 9}}, "drains.positions", "above the ground"),
    ({**OPEN, "drains": {"positions": [[3.5, 0.5]], "length": 9}}, "drains.positions", "outside the face"),
    ({**OPEN, "drains": {"positions": [[1, 4], [1, 4]], "length": 9}}, "drains.positions", "cuts another"),
    ({**OPEN, "drains": {"number": 4, "length": 0}}, "drains.length", "out of range"),
    ({**OPEN, "drains": {"number": 4}}, "drains.length", "is missing"),
    ({"support": {"type": "epb"}, "drains": {"number": 4, "length": 9}}, "drains.number", "an open face"),
    ({"support": {"type": "open", "air_fraction": 0.5}}, "support.air_fraction", "conflicts"),
    ({"umbrella": {**PIPES, "arch_angle": 0}}, "umbrella.arch_angle", "out of range"),
    ({"umbrella": {**PIPES, "arch_angle": 2.1}}, "umbrella.arch_angle", "less than the pipes' spacing"),
    ({"support": {"air_fraction": 0.5}}, "support.air_fraction", "needs a medium"),
    ({"support_class": "A"}, "support_class", "not defined"),
    ({"ground": {**SAND, "water_table": 5, "low_water_table": 3}}, "ground.low_water_table", "2 m above"),
    ({"ground": {**SAND, "low_water_table": 3}}, "ground.low_water_table", "needs the high water"),
    ({"ground": {**SAND, "piezometric_level": 3}}, "ground.piezometric_level", "needs ground.surface_level"),
    (
        {"ground": {**SAND, "loads": [{"pressure": 9, "depth": 13}]}},
        "ground.loads.1.depth",
        "under the tunnel",
    ),
    ({"ground": {**SAND, "loads": [{"width": 9}]}}, "ground.loads.1.pressure", "is missing"),
    (
        {"ground": {"layers": [{"unit_weight": 18, "undrained_strength": 50, "piezometric_depth": 1}]}},
        "ground.layers.1.piezometric_depth",
        "undrained",
    ),
]


def built(mapping):
    """The same case from the dataclasses, with no reader."""
    from tunnelcalc.case.keys import SECTIONS

    ground = dict(mapping["ground"])
    ground["layers"] = [Layer(**layer) for layer in ground.get("layers", ())]
    ground["loads"] = [Load(**load) for load in ground.get("loads", ())]
    parts = {**mapping, "ground": ground}
    return Case(**{name: SECTIONS[name](**v) if name in SECTIONS else v for name, v in parts.items()})


@pytest.mark.parametrize("route", [Case.from_dict, lambda mapping: validated(built(mapping))])
@pytest.mark.parametrize(("change", "key", "words"), REFUSED)
def test_each_rule_names_its_key(route, change, key, words):
    with pytest.raises(CaseError) as raised:
        route({**PLAIN, **change})
    assert [(fault.key, words in fault.problem) for fault in raised.value.faults] == [(key, True)]


def test_every_class_is_checked_whichever_is_in_force():
    classes = {"A": SupportClass(), "B": SupportClass(drains=Drains(number=2))}
    with pytest.raises(CaseError, match=r"support_classes\.B\.drains\.length: is missing"):
        validated(replace(built(PLAIN), support_classes=classes, support_class="A"))
    with pytest.raises(CaseError, match=r"support_classes\.A\.umbrella: is empty"):
        Case.from_dict({**PLAIN, "support_classes": {"A": {"umbrella": None}}})


@pytest.mark.parametrize(("key", "value"), [("ground.d10", 0.0002), ("settlement.volume_loss", 50)])
def test_a_likely_slip_of_units_is_warned_of(key, value):
    (notice,) = input_notices(Case.from_dict(PLAIN).with_values({key: value}))
    assert (notice.code, notice.message.split()[0]) == ("suspicious-input", key)


WET = {"water_table": 2, "saturated_unit_weight": 21}


@pytest.mark.parametrize(
    ("own", "change", "words"),
    [
        (WET, {"unit_weight": 14}, "does not act under water"),
        (WET, {"unit_weight": 14, "saturated_unit_weight": 16}, None),
        ({**WET, "water_table": 40}, {"unit_weight": 14}, None),
        ({"piezometric_depth": 1}, {"water_table": 4}, "gives ground.piezometric_depth"),
        ({"water_table": -4}, {"piezometric_depth": -4}, "no water stands on the ground"),
        ({"water_table": 4}, {"piezometric_depth": 2}, None),
        ({}, {"surface_level": 20}, "does not act on the cover"),
    ],
)
def test_an_input_that_another_key_overrides_is_warned_of(own, change, words):
    message = overridden(Case.from_dict({**PLAIN, "ground": {**SAND, **own}}).with_values(change))
    assert words in message if words else not message


def test_a_head_replaces_the_water_table_unless_the_case_has_both():
    lake = {**SAND, "water_table": -4}
    ground = Case.from_dict({**PLAIN, "ground": lake}).with_values({"piezometric_depth": -5}).ground
    assert (ground.water_table, ground.piezometric_depth) == (0, -5)
    both = Case.from_dict({**PLAIN, "ground": {**lake, "piezometric_depth": -1}})
    assert both.with_values({"piezometric_depth": -5}).ground.water_table == -4
