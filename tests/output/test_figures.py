from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyArrow, Patch
from matplotlib.text import Text

from tests.helpers import CIRCLE, GATE, PIPES, ROOT, heading
from tunnelcalc import Support, solve
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.batch.task import Task, execute
from tunnelcalc.mechanics.three_block.mechanism import balance
from tunnelcalc.mechanics.three_block.outline import polygon_area
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.drawing import draw_case, draw_runs
from tunnelcalc.output.figures.ground import draw_ground
from tunnelcalc.output.files import vtu
from tunnelcalc.output.files.stl import write_stl

LAYERS = [(3, 18, 2, 28), (11, 19, 0, 30), (None, 23, 150, 38)]
CASES = {
    "deep": heading(5, 35, cover=300, span=3, shape=GATE, umbrella=PIPES),
    "shallow": heading(8, 20, 18, 4, 1.5, shape=CIRCLE, surcharge=30, water_table=2, umbrella=PIPES),
    "layered": heading(
        cover=9, shape={"shape": "horseshoe", "width": 11, "height": 9}, layers=LAYERS, water_table=6
    ),
    "unstable": heading(12, 0, 18, 8, 4, "none"),
}


def drawn(method, case):
    result = solve(method, case, gap=5)
    return draw_case("Name $x^$ 隧道", case, {method: result}), result


@pytest.mark.parametrize("case", [CASES["deep"], heading(5, 20, 18, 5, 2)])
def test_the_plotted_blocks_are_the_solver_s(case):
    figure, result = drawn("freespan", case)
    shapes = {p.get_gid(): [complex(*xy) for xy in p.get_xy()] for p in figure.axes[0].patches if p.get_gid()}
    blocks, fall = result._drawing.trial.blocks, 0.0
    for name, points in shapes.items():
        moment = sum((a + b).real * (a.conjugate() * b).imag for a, b in pairwise(points)) / 6
        speed = {
            "block-1": blocks.speed_1,
            "block-2": -blocks.lower.centre.real,
            "block-3": -blocks.velocity_3.imag,
        }
        fall += polygon_area(points) * speed[name] + moment * (name == "block-2")
    # The solver has no areas, only the work that they do, by another route.
    assert case.ground.unit_weight * fall == pytest.approx(
        balance(result._drawing.heading, blocks).weight, rel=0.002
    )
    assert np.ptp(figure.axes[0].get_ylim()) < 25 and figure.axes[0].get_aspect() == 1


@pytest.mark.parametrize(
    "case",
    [
        *(CASES[name] for name in ("deep", "shallow", "layered")),
        heading(25, 0, 18, 8),
        heading(shape={"shape": "polygon", "points": ((0, 0), (10, 0), (10, 8), (6, 8), (6, 4), (0, 5))}),
    ],
)
@pytest.mark.slow
def test_the_stl_is_closed_and_has_the_solver_s_volume(tmp_path, case):
    result = solve("citygate", case)
    write_stl(result, tmp_path / "block.stl")
    facets = np.frombuffer((tmp_path / "block.stl").read_bytes()[84:], [("xyz", "<f4", (4, 3)), ("", "<u2")])
    corners = facets["xyz"][:, 1:]
    # Flat facets cut a curved surface.
    assert np.linalg.det(corners.astype(float)).sum() / 6 == pytest.approx(result.block_volume, rel=0.01)
    triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    edges = Counter(zip(triangles.ravel().tolist(), triangles[:, [1, 2, 0]].ravel().tolist(), strict=True))
    assert all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())


def labels(figure):
    """The boxes of all the text but the ticks."""
    with page.style():
        FigureCanvasAgg(figure).draw()
        texts = [*figure.texts, *(text for legend in figure.legends for text in legend.findobj(Text))]
        for axes in figure.axes:
            if axes.name != "3d":
                texts += [*axes.texts, axes.title, axes.xaxis.label, axes.yaxis.label]
        return [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    "method", ["freespan", "umbrella", "citygate", "span-lem", "wedge", "clay", "bounds"]
)
def test_no_label_is_clipped_or_overlaps_another(method, name):
    if solve(method, CASES[name], gap=50).status == "not_applicable":
        pytest.skip("the method does not apply")
    figure, _ = drawn(method, CASES[name])
    boxes = labels(figure)
    assert not [
        text for text, box in boxes if not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max))
    ]
    assert not [
        (a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.padded(-1).overlaps(second)
    ]
    assert all("[" in axes.get_xlabel() for axes in figure.axes)


def test_a_sweep_never_joins_over_a_row_with_no_answer(folder):
    (folder / "t.csv").write_text("chainage,c\n1+200,20\n1+250,x\n1+300,25\n1+350,2\n1+400,30\n")
    plan, task = make_plan(["case.yaml"], ["free_span.pressure=none"], table="t.csv"), Task("freespan")
    line, *marks = draw_runs(task, plan, [execute(task, run).records[0] for run in plan.runs()]).axes[0].lines
    assert list(line.get_xdata()) == [1200, 1250, 1300, 1350, 1400]
    assert list(np.isnan(line.get_ydata())) == [False, True, False, True, False]
    assert {mark.get_gid()[:8]: list(mark.get_xdata()) for mark in marks} == {
        "Unstable": [1350],
        "No value": [1250],
    }


def test_three_varied_inputs_make_small_multiples(folder):
    plan, task = make_plan(["case.yaml"], vary=["c=60,80", "cover=10:30:5", "phi=20,25,30"]), Task("span-lem")
    found = [execute(task, run).records[0] for run in plan.runs()]
    panels = draw_runs(task, plan, found).axes
    assert [len(axes.lines) for axes in panels] == [3, 3]
    wanted = [r["results"]["span"] for r in found if r["varied"]["ground.cohesion"] == 80][1::3]
    assert list(panels[1].lines[1].get_ydata()) == wanted


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("freespan case.yaml", "a.svg"),
        ("wedge case.yaml", "a.pdf"),
        ("citygate case.yaml --set cover=2 --set phi=15", "a.png"),
        ("span-lem case.yaml --vary c=40:80:10", "a.png"),
        pytest.param("compare case.yaml --quick", "a.svg", marks=pytest.mark.slow),
        pytest.param("compare case.yaml --quick --vary c=1,5,-1", "a.svg", marks=pytest.mark.slow),
        pytest.param(
            "design case.yaml --set face_pressure=70 --set width= --gap 10%", "a.pdf", marks=pytest.mark.slow
        ),
    ],
)
def test_the_same_case_gives_the_same_bytes(run, folder, line, name):
    for copy in (name, f"b{name}"):
        run(f"{line} --plot {copy}")
    assert (folder / name).read_bytes() == (folder / f"b{name}").read_bytes()


@pytest.mark.parametrize(
    "line",
    [
        "--plot a.jpg",
        "--plot no/a.png",
        "--export a.obj",
        "--vary c=1,2 --export a.stl",
        "--vary c=1:20:1 --vary phi=1:20:1 --plot a.png",
    ],
)
def test_refusals_come_before_any_solving(run, line):
    outcome = run(f"citygate case.yaml {line}")
    assert (outcome.exit_code, outcome.stdout) == (2, "")


def face_arrows(case):
    """The height and the length of each, from the crown down."""
    with page.style():
        axes = draw_ground(case).axes[0]
    arrows = [patch.get_xy() for patch in axes.patches if isinstance(patch, FancyArrow)]
    return np.array([(xy[0, 1], np.ptp(xy[:, 0])) for xy in arrows if abs(xy[0, 0]) < 1e-9])


def test_arrows_follow_the_load_along_the_whole_face_and_there_are_none_at_0():
    shield = Support(type="slurry", face_pressure=100)
    heights, lengths = face_arrows(heading(cover=10, support=shield)).T
    assert heights[0] > -1 and heights[-1] < -9
    assert lengths / lengths.mean() == pytest.approx((100 + 12 * (-5 - heights)) / 100)
    assert not len(face_arrows(heading(cover=10, support=0)))


def test_a_layer_keeps_its_colour_whatever_is_in_view_and_the_river_is_drawn():
    def colours(cover):
        case = heading(cover=cover, layers=LAYERS, water_table=-4)
        with page.style():
            legend = draw_ground(case).legends[0]
        keys = zip(legend.get_texts(), legend.legend_handles, strict=True)
        return {text.get_text()[:10]: key.get_facecolor() for text, key in keys if isinstance(key, Patch)}

    shallow, deep = colours(9), colours(300)
    assert (
        list(shallow) == ["Free water", "Layer 1", "Layer 2", "Layer 3"] and len(set(shallow.values())) == 4
    )
    assert deep == {"Layer 3": shallow["Layer 3"]}


@pytest.mark.slow
def test_the_comparison_s_axis_fits_its_values_and_says_what_was_skipped():
    plan = make_plan([str(ROOT / "cases/examples/river-crossing.yaml")])
    _, case, results = execute(Task("compare", quick=True), next(plan.runs()))
    (axes,) = draw_case("", case, results).axes
    assert 280 < axes.get_xlim()[0] < results["citygate"].total_pressure and 340 < axes.get_xlim()[1] < 360
    assert "Skipped" in [text.get_text() for text in axes.texts]


def test_a_vtu_keeps_each_part_s_points_and_values_apart(tmp_path):
    ground = vtu._loose("tetra", np.vstack([np.zeros(3), np.eye(3)])[None], {"stress": np.ones((1, 6))})
    drain = vtu._loose("line", np.array([[[1.0, -4, 0], [1, -4, 9]]]), {"pore_pressure": np.zeros(1)})
    vtu._write([ground, drain], tmp_path / "a.vtu")
    mesh = pytest.importorskip("meshio").read(tmp_path / "a.vtu")
    assert mesh.points[mesh.cells_dict["line"][0]].tolist() == [[1, 0, -4], [1, 9, -4]]  # Y ahead, Z up
    assert [block.tolist() for block in mesh.cell_data["part"]] == [[0], [2]]
    assert (mesh.cell_data["stress"][0] == 1).all() and np.isnan(mesh.cell_data["stress"][1]).all()
