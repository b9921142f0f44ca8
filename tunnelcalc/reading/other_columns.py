"""The words of columns that are no input, and words that only qualify one. Each input declares its own."""

from tunnelcalc.case.vocabulary import ANGLE, ANY_WEIGHT, BASE, CROWN, DEPTH, LEVEL, PRESSURE, WATER

# Words that change no header's meaning: links, "soil", and the marks of a characteristic value.
FILLERS = (
    "of|the|to|at|in|for|de|du|des|la|le|au|a|al|del|della|dello|di|der|von|zum|zur|bis|en|el|sul|的|之; "
    "soil|ground|boden|bodens|sol|terrain|suelo|terreno|土|土体|土层|岩土|parameter|parameters|properties; "
    "rock mass; gebirge|gebirgs|岩体; value|values|wert|valeur|valor|valore|值; "
    "mean|average|avg|mittel|mittlere|moyen|moyenne|medio|media|平均; "
    "k|char|characteristic|charakteristisch|charakteristische|charakteristischer|caractéristique; "
    "característico|característica|caratteristico|caratteristica|标准|标准值"
)
LAYER = "layer|stratum|schicht|couche|capa|estrato|strato|层|第|地层"
TOP = "top|ok|oberkante|toit|techo|tetto|层顶|顶面|顶板|顶"

CHAINAGE = (
    "chainage|chainages|station|stationing|sta|stn|ch|chg|km|kp|pk|pm|tm|stationierung|kilometrierung"
    "|kilometer|kilometre|kilométrique|kilométrico|métrique|tunnelmeter|chaînage|abscisse|abscisa|progressiva"
    "|progresiva|progr|cadenamiento|里程|桩号|测点|距离程|측점|пикет|пикетаж|пк"
)
BESIDE_CHAINAGE = "start|end|from|no|nr|tunnel|drive|along|point|punto|bau|起点|终点|起止|断面|隧道|m"
# A row's number, a ring and a coordinate. With the chainage, only these pass through with no warning.
LABELS = (
    "no|nr|num|number|row|id|index|item|section|schnitt|nummer|numéro|número|序号|编号|断面|番号|번호|номер; "
    "ring|rings|anneau|anillo|anello|环号; x|y|easting|northing|east|north|rechtswert|hochwert|坐标; "
    "coordinate|coord|koordinate|latitude|longitude|lat|lon|long|lng|经度|纬度"
)
BESIDE_LABEL = "of|de|di|cross|serial|first|last|from|to|start|end|utm|grid|n"
# A column of support classes. It is an input only for a case that has some.
CLASS = (
    "support|excavation|ausbau|vortrieb|ausbruch|soutènement|sostenimiento|sostegno|支护 "
    "class|category|klasse|classe|clase|等级|类别"
)

# Another quantity, whatever else the header says: a dilation angle, a wall's friction, a concrete cover.
OTHER_QUANTITIES = (
    "dilation|dilatancy|dilatanz|dilatance|dilatancia|dilatanza|剪胀角|剪胀|psi|ψ; "
    "barton|rmr|rqd; q value|system|rating; "
    "dip|strike|slope|repose|azimuth|safety|utilisation|displacement|convergence|loss|inflow|area|speed; "
    "modulus|modul|module|módulo|模量|stiffness|ratio|content|index|coefficient|factor|rate|poisson|count; "
    "settlement|setzung|tassement|asiento|cedimento|沉降; "
    "lining|liner|segment|ring|concrete|shotcrete|beton|grout|grouting|tail|衬砌|管片|注浆; "
    "bench|building|embankment|pile|shaft|trough|interface|skin|joint|sleeve|cone|adhesion; "
    f"sample|specimen|borehole|test|particle|grain|solids|relative; korn {ANY_WEIGHT}; "
    "wall|wand friction|reibung|cohesion; compressive|tensile|抗压|抗拉 strength|强度; "
    f"pore|earth|ground|overburden|cover|poren|erd|孔隙|lateral|limit|swelling|jack {PRESSURE}|stress; "
    f"{WATER} {PRESSURE}|head|column; "
    "rock|clay|fels|roche|roca|roccia|岩 cover|überdeckung|couverture|cobertura|copertura; "
    f"rockhead|bedrock|foundation|formation|pit {DEPTH}|{LEVEL}"
)
# The quantity of an input, but not the value that the input takes.
OTHER_VALUES = {
    "a design value, and the inputs are characteristic": (
        "design|factored|bemessung|calcul|cálculo|diseño|progetto|设计|设计值; d c|cu|su|phi; cd|cud"
    ),
    "a residual or a softened strength": (
        "residual|res|rest|résiduel|résiduelle|residuo|residua|残余|remoulded|remolded|cv; r phi|c"
    ),
    "a dry weight, without the soil's water": f"dry|trocken|sec|sèche|seco|seca|secco|干|d {ANY_WEIGHT}|rho",
    "a tangent, not the angle": "tan|tg|tangent",
    "an angle in total stress": f"u|cu|uu|undrained phi|{ANGLE}",
    "a limit or a result": (
        "min|max|minimum|maximum|lower|upper|required|allowable|collapse|critical|blow|最小|最大"
    ),
    "the weight of the grains, or else the saturated weight": "s gamma|rho",
}
# Each stands in for an input that cannot be worked out from it here: its phrases, what it is, and the key.
STAND_INS = (
    (
        f"{CROWN}|invert {PRESSURE}",
        "a pressure at the crown or the invert, not at the axis",
        "support.face_pressure",
    ),
    ("tunnel|excavation|隧道 radius|半径", "a radius, not a diameter", "geometry.diameter"),
)
# Words that make a header a distance between two things.
RELATIONS = "above|below|over|under|from|between|über|unter|dessus|dessous|sobre|bajo|sopra|sotto|以上|以下"
BETWEEN = "to|bis|至|距"
# A place in the section that no key takes.
FLOOR = (
    f"invert|rail|track|sohle|sohl|gradiente|radier|rasante|solera|ferro|轨面|仰拱|洞底; tunnel|隧道 {BASE}"
)
