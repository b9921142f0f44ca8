"""The keys of the ground: a soil, a layer, and the ground as a whole."""

from dataclasses import dataclass

from tunnelcalc.case.spec import Headers, level, number, size, text, weight
from tunnelcalc.case.vocabulary import (
    ANGLE,
    ANY_WEIGHT,
    BASE,
    COHESION,
    DENSITY,
    DEPTH,
    DRAINED,
    EFFECTIVE,
    HEAD,
    LEVEL,
    PER_VOLUME,
    PRESSURE,
    SHEAR,
    STRENGTH,
    SURFACE,
    THICKNESS,
    UNIT_WEIGHT,
    WATER,
    WATER_TABLE,
    WEIGHT,
)

_MOIST = "bulk|total|natural|moist|unsaturated|unsat|feucht|erdfeucht|humide|naturel|apparent|aparente"
_MOIST += "|húmedo|naturale|totale|nat|wet|天然"
_SATURATED = "saturated|sat|gesättigt|gesättigte|gesättigten|sättigung|saturé|saturado|saturada|saturo|饱和"
_SATURATED += "|wassergesättigt"
_BUOYANT = f"{EFFECTIVE}|buoyant|submerged|sub|prime|auftrieb|déjaugé|immergé|sumergido|sumergida|immerso"
_BUOYANT += "|sommerso|alleggerito|浮"
_FRICTION = "friction|frictional|fric|frict|reibung|frottement|rozamiento|fricción|attrito"
_UNDRAINED = "undrained|undräniert|undränierte|undrainiert|undrainierte|不排水"
_NOT_DRAINED = "non|no|sin drainé|drainée|drenado|drenada|drenaje|drenato|drenata"
_OF_STRENGTH = f"{DRAINED}; {SHEAR}; {STRENGTH}; p|cal|快剪|固结快剪|直剪"
_TENSILE = "tensile|zug|traction|tracción|trazione|抗拉"
_ABOVE = "above|über|oberhalb|dessus|sobre|sopra|以上"
_WET = f"{WATER}|gwl|gwt"
_HOEK_BROWN = "hoek brown; hb|hoekbrown; intact|rock|constant|material"
_HIGH = "high|hoch|haute|hautes|alto|alta"
_LOW = "low|niedrig|basse|basses|bassa"
# These go only with a level: the least depth to water is that of the high water.
_HIGHEST = f"{_HIGH}|highest|max|maximum|höchster|máximo|massimo|最高"
_LOWEST = f"{_LOW}|lowest|min|minimum|niedrigster|mínimo|minimo|最低"
_HIGH_TIDE = "hat|mhw|mhws|mhwn|mhhw|hhw|hwl|hgw|mthw|phe|pleamar|高水位|高潮位|洪水位"
_LOW_TIDE = "lat|mlw|mlws|mlwn|mllw|llw|lwl|ngw|mtnw|pbe|bajamar|低水位|低潮位|枯水位"
_TIDE = "tide|mer|marée|marea|eaux|潮位"
_OF_WATER = f"{_WET}; {WATER_TABLE}; design|bemessung"
_OF_LEVEL = f"{_OF_WATER}; {LEVEL}; river|head|astronomical|spring|springs"
_OF_HEAD = f"{WATER}; head|surface|line|confined|aquifer|水头"
# In these languages "the water's level" is as often a depth.
_EITHER_WAY = "gwl|gwt|gwsp|nf|hw|zw; nivel freático; livello falda; niveau nappe|eau; grundwasser|gw stand"


@dataclass(frozen=True, kw_only=True)
class Soil:
    unit_weight: float | None = weight(
        "Unit weight above the water table",
        also=("gamma", "γ", "ɣ"),
        headers=Headers(
            f"{WEIGHT} {PER_VOLUME}; {UNIT_WEIGHT}",
            with_unit=f"{WEIGHT}|{DENSITY}|rho; masse volumique; gamma b|t|n|h",
            beside=f"{_MOIST}; {PER_VOLUME}; {_ABOVE} {_WET} table|level|spiegel; {_ABOVE} {_WET}",
        ),
    )
    cohesion: float | None = number(
        "Cohesion; the undrained strength when the friction angle is 0",
        "kPa",
        0,
        1e6,
        also=("c",),
        headers=Headers(
            f"{COHESION}|coh|ck|cref|ceff",
            loose=f"{STRENGTH}; {SHEAR} {STRENGTH}",
            beside=f"{_OF_STRENGTH}; intercept|apparent",
        ),
    )
    friction_angle: float | None = number(
        "Friction angle",
        "deg",
        0,
        60,
        also=("phi", "φ", "ɸ", "ø", "ф"),
        headers=Headers(
            f"{_FRICTION} {ANGLE}; {ANGLE} {SHEAR}; 摩擦角|内摩擦角|phik",
            with_unit=f"{_FRICTION}|fi",
            loose=ANGLE,
            beside=f"{_OF_STRENGTH}; internal|int|inner|innere|innerer|inneren|interne|interno|interna",
        ),
    )
    undrained_strength: float | None = number(
        "Undrained shear strength, in place of cohesion and friction_angle",
        "kPa",
        0,
        1e6,
        also=("su", "cu", "s_u", "c_u"),
        headers=Headers(
            f"{_UNDRAINED} {STRENGTH}|{COHESION}|{SHEAR}|c; {_NOT_DRAINED} {STRENGTH}|{COHESION}; cuk|suk",
            loose=f"{STRENGTH}; {SHEAR} {STRENGTH}",
            beside=f"{SHEAR}; {COHESION}|c; {_UNDRAINED}; peak",
        ),
    )
    strength_gradient: float | None = number(
        "Rise of the undrained strength with depth, from the top of the layer",
        "kPa/m",
        0,
        1e4,
        assumed="0",
        headers=Headers(
            f"su|cu|{STRENGTH} gradient|gradiente|increase|inc|zunahme|梯度",
            beside=f"{_UNDRAINED}; {SHEAR}; {DEPTH}; with",
        ),
    )
    tensile_strength: float | None = number(
        "A tension cut-off, on effective stress; on total stress in undrained ground",
        "kPa",
        0,
        1e6,
        assumed="no cut-off",
        headers=Headers(f"{_TENSILE} {STRENGTH}", beside=_TENSILE),
    )
    gsi: float | None = number(
        "Geological strength index of a Hoek-Brown rock mass, in place of cohesion and friction_angle",
        "",
        1,
        100,
        headers=Headers("geological strength index; 地质强度指标", beside=_HOEK_BROWN),
    )
    ucs: float | None = number(
        "Uniaxial compressive strength of the intact rock",
        "MPa",
        0.001,
        1000,
        also=("sigma_ci", "σci", "σ_ci"),
        headers=Headers(
            f"uniaxial|unconfined|einaxiale|单轴 compressive|compression|druck|抗压 {STRENGTH}; sigci",
            beside=_HOEK_BROWN,
        ),
    )
    mi: float | None = number(
        "Hoek-Brown constant of the intact rock",
        "",
        1,
        50,
        also=("m_i",),
        headers=Headers("hoekbrownmi|hbmi", beside=_HOEK_BROWN),
    )
    disturbance: float | None = number(
        "Hoek-Brown disturbance factor D",
        "",
        0,
        1,
        assumed="0",
        headers=Headers(
            "disturbance factor; d factor; hoek brown d", loose="d", beside=f"{_HOEK_BROWN}; d|blast"
        ),
    )
    permeability: float | None = number(
        "Permeability of drained ground; the pressure depends only on the ratios between layers",
        "m/s",
        1e-15,
        10,
        assumed="all equal",
        headers=Headers(
            "hydraulic conductivity; durchlässigkeit|perméabilité|permeabilidad|permeabilità|渗透系数|kf",
            with_unit="k",
            beside="k|coefficient",
        ),
    )
    saturated_unit_weight: float | None = weight(
        "Unit weight below the water table",
        assumed="unit_weight",
        headers=Headers(
            f"{_SATURATED} {ANY_WEIGHT}; gamma r; {ANY_WEIGHT} below {_WET}",
            beside=f"{PER_VOLUME}; {ANY_WEIGHT}; bulk|total; below table|level",
        ),
    )
    buoyant_unit_weight: float | None = weight(
        "The saturated weight less the water's, in place of saturated_unit_weight",
        also=("gamma'", "γ'", "ɣ'"),
        headers=Headers(f"{_BUOYANT} {ANY_WEIGHT}", beside=f"{PER_VOLUME}; {ANY_WEIGHT}; {_BUOYANT}; unter"),
    )
    min_unit_weight: float | None = weight(
        "Least unit weight, for the blow-out limit",
        assumed="unit_weight",
        headers=Headers(f"min|minimum {ANY_WEIGHT}", beside=f"{PER_VOLUME}; {ANY_WEIGHT}"),
    )
    min_saturated_unit_weight: float | None = weight(
        "Least saturated weight, for the blow-out limit",
        assumed="the saturated weight, less the same margin",
        headers=Headers(f"min|minimum {_SATURATED} {ANY_WEIGHT}", beside=f"{PER_VOLUME}; {ANY_WEIGHT}"),
    )
    piezometric_depth: float | None = number(
        "Depth of the head in drained ground; negative above the surface, where it has no weight",
        "m",
        -2000,
        10_000,
        assumed="the water table",
        datum="depth",
        headers=Headers(
            f"{HEAD}|piezo {DEPTH}", loose=f"{HEAD}|piezo|piezometer; hydraulic head", beside=_OF_HEAD
        ),
    )
    piezometric_level: float | None = level(
        "Level of the head in drained ground, in place of piezometric_depth",
        Headers(
            f"{HEAD}|piezo {LEVEL}; druck spiegel|höhe|niveau; confined {_WET} {LEVEL}; "
            f"hydraulic head {LEVEL}",
            loose=f"{HEAD}|piezo|piezometer; hydraulic head",
            beside=f"{_OF_HEAD}; {LEVEL}",
        ),
    )
    d10: float | None = number(
        "Grain size that 10% of the soil passes, for slurry that soaks in",
        "mm",
        1e-6,
        1000,
        assumed="a membrane forms",
        headers=Headers("effective grain|particle size; 有效粒径", beside="grain|particle|size|korn|粒径"),
    )
    trough_width: float | None = number(
        "K of the settlement trough: its width over the depth",
        "",
        0.05,
        2,
        assumed="0.5 undrained, 0.35 drained",
        headers=Headers("trough k|parameter", beside="settlement|factor|width"),
    )


@dataclass(frozen=True, kw_only=True)
class Layer(Soil):
    """One layer of the ground, counted from the surface down. One of no thickness is absent."""

    name: str = text("Name of the layer")
    thickness: float | None = number(
        "Thickness; the last layer goes on for ever", "m", 0, 10_000, headers=Headers(THICKNESS)
    )
    base_depth: float | None = number(
        "Depth of the layer's base, in place of thickness",
        "m",
        0,
        10_000,
        datum="depth",
        headers=Headers(f"{BASE} {DEPTH}", loose=f"{BASE}; {DEPTH}"),
    )
    base_level: float | None = level(
        "Level of the layer's base, in place of thickness",
        Headers(f"{BASE} {LEVEL}", loose=f"{BASE}; {LEVEL}"),
    )


@dataclass(frozen=True, kw_only=True)
class Load:
    """A load of finite size, such as a building or a track. The face is taken to stand under it."""

    name: str = text("Name of the load")
    pressure: float = number("Pressure of the load", "kPa", 0, 1e6)
    width: float | None = size("Its size across the tunnel", 100_000, assumed="endless")
    length: float | None = size("Its size along the tunnel", 100_000, assumed="endless")
    offset: float = number("From the tunnel's axis to the load's centre", "m", -100_000, 100_000, 0.0)
    depth: float = number(
        "Depth at which it acts, such as a foundation's", "m", 0, 10_000, 0.0, datum="depth"
    )


@dataclass(frozen=True, kw_only=True)
class Ground(Soil):
    """One soil, or `layers`."""

    surcharge: float = number(
        "Load on the ground surface",
        "kPa",
        0,
        1e6,
        0.0,
        headers=Headers(
            f"auflast|verkehrslast|sobrecarga|sovraccarico|超载; "
            f"{SURFACE} load|loading|last|carga|carico|荷载",
            loose="q; traffic|building load",
            beside=f"{SURFACE}; load|loading|{PRESSURE}; traffic|uniform",
        ),
    )
    surface_level: float | None = level(
        "Level of the ground surface; every other level needs it",
        Headers(
            f"{SURFACE}|riverbed|seabed|孔口|河床 {LEVEL}; river|sea bed {LEVEL}; gelände oberkante|ok; "
            "gok|egl|ogl|ngl; terrain|terreno naturel|natural; piano campagna",
            with_unit=f"gl|tn; {LEVEL} tn|pc; ground surface",
            beside=f"{SURFACE}; {LEVEL}; existing|natural|naturel|naturale|original|gl|tn|pc",
        ),
    )
    water_table: float | None = number(
        "Depth of the water table; negative for free water over the ground",
        "m",
        -2000,
        10_000,
        words="dry",
        assumed="dry",
        datum="depth",
        headers=Headers(
            f"{WATER} {DEPTH} table|level|spiegel|stand|niveau|nivel|livello; flurabstand|soggiacenza; "
            f"groundwater|gw|gwl|gwt|grundwasser|nappe|falda|freático|地下水|水位|地下水位 {DEPTH}; "
            f"ground|to water {DEPTH}; to {_HIGH_TIDE} {DEPTH}; to {_HIGH} {_TIDE} {DEPTH}",
            loose=f"{WATER}; water|wasser|eau|agua|acqua {DEPTH}; {_EITHER_WAY}",
            beside=f"{_OF_WATER}; {_HIGH}; wet season",
        ),
    )
    water_level: float | None = level(
        "Level of the water table or of free water, in place of water_table",
        Headers(
            f"{WATER}|gwl|gwt|gwsp {LEVEL}; river|tide {LEVEL}; wasser|grundwasser|gw stand|spiegel; "
            f"{_HIGH_TIDE}; {_HIGH} water|wasser|{_TIDE}; pleine mer; flood {LEVEL}; "
            "highest astronomical tide",
            loose=f"{WATER}; {_EITHER_WAY}",
            beside=f"{_OF_LEVEL}; {_HIGHEST}; wet season",
        ),
        words="dry",
    )
    low_water_table: float | None = number(
        "Depth of the low water, at low tide or in the dry season; water_table is then the high water",
        "m",
        -2000,
        10_000,
        datum="depth",
        headers=Headers(
            f"to {_LOW} {_WET}|{_TIDE} {DEPTH}; to {_LOW_TIDE} {DEPTH}; "
            f"{_LOW} groundwater|gw|gwl|gwt|table {DEPTH}; "
            f"dry season {_WET} {DEPTH}",
            loose=f"{_LOW} groundwater|gw|gwl|gwt|grundwasser|水位|地下水位; {_LOW} water {DEPTH}",
            beside=_OF_WATER,
        ),
    )
    low_water_level: float | None = level(
        "Level of the low water, in place of low_water_table",
        Headers(
            f"{_LOW_TIDE}; {_LOW} water|wasser|{_TIDE}; {_LOWEST} {_WET}|river|{_TIDE} {LEVEL}; "
            f"dry season {_WET} {LEVEL}; lowest astronomical tide",
            loose=f"{_LOW} groundwater|gw|gwl|gwt|grundwasser|水位|地下水位",
            beside=_OF_LEVEL,
        ),
    )
    water_unit_weight: float = weight(
        "Unit weight of water",
        10.0,
        headers=Headers(
            f"water|wasser|eau|agua|acqua|水 {ANY_WEIGHT}; gamma w", beside=f"{PER_VOLUME}; {ANY_WEIGHT}"
        ),
    )
    layers: tuple[Layer, ...] = ()
    loads: tuple[Load, ...] = ()
