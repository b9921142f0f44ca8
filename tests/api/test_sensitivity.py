"""`sensitivity`: each moved case is the case that `--set` gives."""

import csv
import io

import pytest

import tunnelcalc
from tests.helpers import CASE, records
from tunnelcalc import Case, CaseError, sensitivity, solve

SHIELD = {
    "ground": {
        "water_table": 5,
        "layers": [
            {"name": "Fill", "thickness": 4, "unit_weight": 18, "cohesion": 2, "friction_angle": 28},
            {"name": "Sand", "unit_weight": 17, "saturated_unit_weight": 19, "c": 0, "friction_angle": 30},
        ],
    },
    "geometry": {"shape": "circle", "diameter": 2.4, "cover": 6.5},
    "support": {"type": "slurry", "medium_unit_weight": 11, "face_pressure": 45},
}
CLAY = {
    "ground": {"unit_weight": 20, "undrained_strength": 30, "surcharge": 40},
    "geometry": {"shape": "circle", "diameter": 6, "cover": 12},
}


def by_key(study):
    return {effect.key: effect for effect in study.effects}


def test_each_end_is_the_case_with_that_one_value():
    case = Case.from_dict(SHIELD)
    study = sensitivity(case, jobs=1)
    effects, sizes = by_key(study), [effect.size for effect in study.effects]
    assert (study.method, study.base.answer) == ("wedge", solve("wedge", case).safety_factor)
    assert sizes == sorted(sizes, reverse=True) and "ground.layers.2.cohesion" not in effects
    for key, low in (("ground.layers.2.friction_angle", 28), ("ground.water_table", 4)):
        assert effects[key].down[:2] == (low, solve("wedge", case.with_values({key: low})).safety_factor)
    heavier = case.with_values({"layers.2.unit_weight": 18, "layers.2.saturated_unit_weight": 20})
    assert effects["ground.layers.2.unit_weight"].up.answer == solve("wedge", heavier).safety_factor


def test_with_no_support_the_pressure_moves_as_the_stability_number_says():
    """p = q + gamma z - Nc su."""
    case = Case.from_dict(CLAY)
    study, number = sensitivity(case, jobs=1), solve("clay", case).stability_number
    sizes = {key.removeprefix("ground."): effect.size for key, effect in by_key(study).items()}
    assert study.quantity.name == "total_pressure" and study.required is None
    assert sizes == pytest.approx({"undrained_strength": 12 * number, "unit_weight": 30, "surcharge": 16})


def test_a_step_that_loses_the_face_ranks_first():
    steps = {"all": "0%", "water_table": 4.5, "layers.sand.phi": 1}
    first, second = sensitivity(Case.from_dict(SHIELD), steps=steps, jobs=1).effects
    assert (first.key, first.down.answer, first.down.note) == ("ground.water_table", None, "water enters")
    assert second.step == "1 deg"


def test_an_input_that_the_method_leaves_out_is_named_and_not_ranked(folder):
    study = sensitivity("case.yaml", method="wedge", jobs=1)
    assert study.left_out == ("free_span.length",) and "free_span.length" not in by_key(study)
    assert any("does not use free_span.length" in notice.message for notice in study.warnings)


def test_the_class_in_force_is_the_one_that_moves():
    classes = {"A": {"free_span": {"length": 2}}, "B": {"free_span": {"length": 1}}}
    ground = {"unit_weight": 20, "cohesion": 5, "friction_angle": 35}
    case = {"ground": ground, "geometry": {"height": 10, "cover": 20}, "support_classes": classes}
    chosen = Case.from_dict(case | {"support_class": "B"})
    (effect,) = sensitivity(chosen, steps={"all": "0%", "free_span.length": 0.5}, jobs=1).effects
    assert (effect.down.value, effect.up.value) == (0.5, 1.5) and effect.down.answer < effect.up.answer


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({"cohesoin": 1}, "Did you mean"),
        ({"gsi": 5}, "gives no number"),
        ({"phi": -1}, "is no step"),
        ({"phi": "2 m"}, "unit of length"),
        ({"layers.3.phi": 1}, "no such layer"),
        ("3", "is a share"),
        ({"all": "0%", "water_table": 0}, "no input is left"),
    ],
)
def test_a_bad_step_is_refused(steps, words):
    with pytest.raises(CaseError, match=words):
        sensitivity(Case.from_dict(SHIELD), steps=steps)


def test_the_command_gives_the_same_records(run, folder):
    (folder / "case.yaml").write_text(CASE + "support: {face_pressure: 40}\n")
    study = tunnelcalc.sensitivity("case.yaml", method="wedge", steps={"all": "5%", "phi": 3}, jobs=1)
    line = "sensitivity case.yaml --method wedge --step 5% --step phi=3 --jobs 1"
    assert study.to_records() == records(run(f"{line} --format json"))
    given, first, *_ = csv.DictReader(io.StringIO(run(f"{line} --format csv").stdout))
    assert (given["rank"], first["input"], first["input_down"]) == ("0", "ground.friction_angle", "32.0")
    assert "friction angle" in run(line).stdout and "<td>3 deg</td>" in study._repr_html_()
    assert (
        run("sensitivity . case.yaml").exit_code == run("sensitivity case.yaml --method clay").exit_code == 2
    )
