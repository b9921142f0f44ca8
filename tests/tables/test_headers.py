"""Headers as people write them: each is used, refused or warned of, and never read as another key."""

import re
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import ROOT
from tunnelcalc import CaseError
from tunnelcalc.case import keys
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.meanings import header_words, known_words
from tunnelcalc.reading.other_columns import CHAINAGE, LABELS
from tunnelcalc.reading.phrases import phrases, words_of
from tunnelcalc.tables.context import Context
from tunnelcalc.tables.headers import read_header
from tunnelcalc.tables.table import read_table

LAYERS = ("Made ground", "Silty sand", "Sand", "London Clay", "粉质黏土")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("headers") / "t.csv"

    def with_header(header, *options):
        path.write_text(f"Chainage\twedge.earth_factor\t{header}\n0+100\t1.5\t12\n", "utf-8")
        return read_table(path, columns=options, context=Context(LAYERS))

    return with_header


def each(text):
    return [header.strip() for header in text.split(";")]


READ_AS = {
    "ground.cohesion": "c′ₖ [kPa]; c'_k; Cohesion, c' (kPa); Cohesion (c'); Kohaesion; c_kPa; 黏聚力c/kPa",
    "ground.friction_angle": "φ'k [°]; Ø' (°); phi_deg; Friction (°); FrictionAngle; 内摩擦角φ/(°)",
    "ground.undrained_strength": "cu,k [kN/m²]; Undrained cohesion (kPa); Shear strength cu; cᵤ",
    "ground.unit_weight": "γk; γunsat [kN/m³]; Bulk density (Mg/m3); gamma_kN_m3; 重度γ/(kN·m-3);"
    "Bulk unit weight above water table [kN/m3]; Unit weight above GWL",
    "ground.saturated_unit_weight": "γr [kN/m³]; Unit weight (saturated) (kN/m3); Wichte wassergesättigt;"
    "Bulk unit weight below water table [kN/m3]",
    "ground.buoyant_unit_weight": "γ'k; γk'; γ´; Effective unit weight; Wichte γ' [kN/m³]",
    "ground.surface_level": "G.L. (m); GOK [m ü. NN]; Cote TN (m NGF); Ground level AOD (m)",
    "ground.water_level": "GWL (m AOD); Water table (m AOD); Ground water level; Grundwasserstand [m NHN];"
    "HAT; HAT (m AOD); High water; Mean high water springs; MHWS; High tide level; Max groundwater level",
    "ground.water_table": "Water level (m bgl); Groundwater depth; Water level below ground level (m)",
    "ground.low_water_level": "LAT; LAT (m AOD); Low water; Low water level (m); MLWS; Low tide;"
    "Lowest astronomical tide; Min groundwater level; 低水位",
    "ground.low_water_table": "Low water (m bgl); Depth to low water (m); Low groundwater depth (m)",
    "ground.piezometric_level": "Piezometric level; Piezo (m AOD); Confined water level;"
    "Artesian head (m AOD); 承压水位标高",
    "ground.piezometric_depth": "Piezometric level (m bgl); Piezometric depth (m)",
    "ground.layers.Sand.piezometric_level": "Sand piezometric level (m); Piezometric level in sand",
    "ground.layers.Sand.d10": "Sand d10 (mm); D10 of sand",
    "ground.d10": "d10; D10 (mm); d₁₀ [µm]; Grain size d10 (mm); Effective grain size",
    "ground.trough_width": "Trough width; Trough width parameter K",
    "face_bolts.number": "Face bolts; No. of face bolts; Face bolts (no.); Ortsbrustanker; GFRP dowels",
    "face_bolts.density": "Face bolts (1/m2); Bolt density",
    "face_bolts.length": "Face bolt length (m); Face bolts length",
    "drains.number": "Drains; Number of drains; Face drains (no.)",
    "drains.length": "Drain length (m); Length of drains",
    "settlement.volume_loss": "Volume loss (%); Volume loss; VL (%); Ground loss [%]",
    "support.slurry_yield_point": "Slurry yield point (Pa); Fließgrenze [Pa]",
    "support.air_fraction": "Air fraction",
    "umbrella.arch_angle": "Umbrella arch angle (°)",
    "geometry.arch_angle": "Arch angle (°)",
    "geometry.cover": "Cover C (m); Overburden (m); Depth (to crown) (m); Crown (m bgl); Ueberdeckung",
    "geometry.axis_depth": "Tunnel axis depth z0 (m); Axis level (m bgl); Depth to springline (ft)",
    "geometry.crown_level": "Crown (m AOD); Top of tunnel level (m); Firste [m NHN]",
    "ground.layers.Sand.base_level": "Base of sand (m AOD); UK Sand [m NHN]; Top of London Clay (m AOD)",
    "ground.layers.Silty sand.base_depth": "Silty Sand base (m bgl); Depth to top of sand (m)",
    "ground.layers.粉质黏土.thickness": "粉质黏土层厚(m); Layer 5 thickness (m); 第5层厚度",
    "ground.layers.London Clay.undrained_strength": "London Clay cu (kPa)",
}


@pytest.mark.parametrize("key", READ_AS)
def test_synonyms_and_symbols(read, key):
    assert {header: read(header).columns[2].key for header in each(READ_AS[key])} == dict.fromkeys(
        each(READ_AS[key]), key
    )


def test_the_headers_that_the_manual_lists():
    page = (ROOT / "docs/tables.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+\.\w+)` \|(.*)\|$", page, re.MULTILINE)
    listed = {header.strip(): key for key, cells in rows for header in cells.split("|")}
    assert len(listed) > 100
    assert {header: read_header([header]).meaning.key for header in listed} == listed


def options_in(refusal):
    return [shlex.split(option)[1] for option in re.findall(r'--column "[^"]*"', str(refusal.value))]


@pytest.mark.parametrize(
    ("headers", "choices"),
    [
        (
            "Depth (m); Tunnel depth; Tiefe [m]; Profondeur; 隧道埋深",
            ["geometry.cover", "geometry.axis_depth"],
        ),
        ("GWL (m); 地下水位(m); Nivel freático (m)", ["ground.water_table", "ground.water_level"]),
        ("Tunnel level (m)", ["geometry.crown_level", "geometry.axis_level"]),
        ("Shear strength (kPa); c'/cu (kPa)", ["ground.cohesion", "ground.undrained_strength"]),
        ("C (m); Covr (m); Overburden", ["geometry.cover"]),
        ("Gravel base level (m)", ["ground.layers.N.base_level"]),
        # No key is suggested for these, since the nearest has another meaning.
        (
            "c'd (kPa); Residual friction angle; φu (°); γd (kN/m3); Crown pressure (bar); Cover (m AOD)",
            ["KEY"],
        ),
        (
            "Water height (m); Water level above crown (m); Depth below water table (m); Tunnel radius",
            ["KEY"],
        ),
        ("Ground level to crown (m); Water level to ground level (m)", ["KEY"]),
    ],
)
def test_a_refusal_shows_the_options_that_settle_it(read, headers, choices):
    for header in each(headers):
        with pytest.raises(CaseError) as refusal:
            read(header)
        assert options_in(refusal) == [f"{header}={key}" for key in (*choices, "")]
        for option in options_in(refusal):
            if (key := option.rpartition("=")[2]) != "KEY":
                assert read(header, option).columns[2].key == (key or None)


def test_other_quantities_pass_with_a_warning(read):
    for header in each(
        "UCS (MPa); GSI; Distance (m); "
        "E (MPa); Dilation angle ψ (°); Wall friction angle (°); Lining thickness (mm); Rock cover (m);"
        "Pore pressure (kPa); Overburden (kPa); Invert level (m AOD); Station depth (m); ? (°); Глубина;"
        "土被り; foo_kPa; Foo (tsf); Ï†; (m); Foo [m] bar; Elevation; #Depth (m); "
        "SPT (N); RQD (%); Water content (%); K0; ν; w/c; Safety factor; Sand (%); Revision; Cu (-); "
        "Rock class; Foo; N; E; Ring pressure; X (kPa); D50 (mm); D60/D10;"
        "Q value; RMR; Support class; Inclinometer"
    ):
        assert [notice.code for notice in read(header).notices] == ["column-ignored"], header


EXEMPT = each(
    "No; Ring; N°; Chainage (m); Ch. (m); Station [km]; 里程(m); 序号; Start chainage (m); Number; Ring no.;"
    "Easting (m); Northing; X; Y coordinate [m]; Longitude (°); Lat (deg); Row; ID; #; Ringnummer; 环号"
)


def test_only_a_place_or_a_row_number_passes_quietly(read):
    for header in EXEMPT:
        table = read(header)
        assert (table.columns[2].key, table.notices) == (None, ()), header


words = st.one_of(
    st.sampled_from([*sorted(known_words()), *LAYERS, *"#?()[]/.'-"]),
    st.text(st.characters(exclude_categories=["C", "Z"], exclude_characters='"'), max_size=6),
)
UNITS = each("m; mm; ft; m AOD; m bgl; kPa; MPa; bar; t/m2; kg/cm2; kN/m³; t/m3; pcf; °; deg")


@settings(max_examples=200)
@given(
    st.lists(words, max_size=4),
    st.sampled_from(UNITS),
    st.sampled_from(["{}", "{}", "{} ({})", "{} [{}]", "{}, {}", "{}/{}"]),
)
def test_a_numeric_column_is_used_refused_or_warned_of(read, parts, unit, form):
    try:
        table = read(form.format(" ".join(parts), unit))
    except CaseError as error:
        assert '--column "' in str(error)
    else:
        column = table.columns[2]
        if not column.key and "column-ignored" not in [notice.code for notice in table.notices]:
            exempt = words_of(phrases(f"{CHAINAGE}; {LABELS}"))
            assert header_words(column.name) & exempt or re.search("[#№°º]", column.header)


def test_no_declared_name_belongs_to_two_keys():
    for section, specs in keys.SPECS.items():
        for name, spec in specs.items() if section not in keys.LISTS else ():
            for phrase in phrases(spec.headers.names):
                meaning = read_header([" ".join(min(choices) for choices in phrase)]).meaning
                assert f"{section}.{name}" in (meaning.key, *meaning.choices), phrase


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("crown_depth", "geometry.cover"),
        ("depth", "geometry.cover or geometry.axis_depth"),
        ("undrained_cohesion", "ground.undrained_strength"),
        ("gamma_unsat", "ground.unit_weight"),
        ("ground.frction_angle", "friction_angle"),
        *((typed, None) for typed in ("invert_level", "dry_unit_weight", "ground.dilation_angle")),
    ],
)
def test_a_hint_for_a_key_has_the_same_meaning(typed, hint):
    with pytest.raises(ValueError, match="unknown key") as refusal:
        resolve(typed)
    assert re.findall(r"Did you mean (.*)\?", str(refusal.value)) == ([hint] if hint else [])


@pytest.mark.parametrize("header", ["C/D", "Cover/D", "H/D", "Cover to diameter ratio", "tan φ'"])
def test_a_ratio_that_stands_in_for_an_input_is_refused_with_no_hint_at_it(run, folder, header):
    (folder / "ratio.csv").write_text(f"c,{header}\n5,0.6\n", "utf-8")
    outcome = run("wedge case.yaml --table ratio.csv")
    assert outcome.exit_code == 2 and ", not the " in outcome.stderr and f"{header}=KEY" in outcome.stderr


@pytest.mark.parametrize(
    ("header", "status"),
    [("Water table (m)", 2), ("Water table (m bgl)", 0), ("Water table depth (m)", 0), ("water_table", 0)],
)
def test_a_water_table_beside_levels_may_be_a_level(run, folder, header, status):
    (folder / "levels.csv").write_text(f"Ground level (m),Axis level (m),{header}\n4.5,-14,2\n")
    outcome = run("wedge case.yaml --table levels.csv")
    assert outcome.exit_code == status and (f"{header}=ground.water_level" in outcome.stderr) == bool(status)
