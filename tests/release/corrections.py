"""Each released result that has been corrected since, with its value now. docs/upgrading.md says why.

The files in the folder of a release were written by that release, and are never edited.
"""

# By "case command": the results that changed, and the warning codes that no longer appear.
_OF_FORMAT_1 = {
    # The DAUB window takes the full overburden under up to two heights of cover.
    **{
        f"{case} wedge": {"min_crown_pressure": least, "min_operating_pressure": least + 10}
        for case, least in {
            "centrifuge/diameter-10-cover-20-strongest": 3.541349,
            "centrifuge/diameter-10-cover-20-weakest": 34.28673,
            "centrifuge/diameter-5-cover-10-weakest": 17.43801,
            "examples/drive": 27.47564,
            "examples/portal": 70.67973,
            "examples/slurry-shield": 238.4092,
            "tian-2020/model-test": 21.24488,
            "zhao-2025/verification": 25.64214,
        }.items()
    },
    # In undrained ground the window rests on the stability number.
    "examples/soft-clay wedge": {"min_crown_pressure": 114.0373, "min_operating_pressure": 124.0373},
    # The ground between the roof and the pipes falls first.
    **{f"senent-2020/table-2/umbrella-{row} umbrella": {"max_span": 1.428346} for row in range(4, 18)},
    # The stated medium's weight now shapes the load on the face.
    "examples/slurry-shield freespan": {
        "collapse_pressure": 16.14553,
        "signed_pressure": 16.14553,
        "total_pressure": 213.6455,
        "safety_factor": 2.646438,
        "failure": "three_block",
        "block_height": 2.526352,
        "block_reach": 3.860397,
        "beta_e": 28.59161,
        "radius_e": 17.1966,
        "alpha_1": -18.91429,
        "alpha_2": 70.51324,
    },
    "examples/slurry-shield citygate": {
        "collapse_pressure": 11.26467,
        "signed_pressure": 11.26467,
        "total_pressure": 208.7647,
        "safety_factor": 4.086581,
        "block_height": 1.237637,
        "block_reach": 3.2188,
        "block_volume": 117.6524,
        "beta_a": 46.02972,
        "beta_b": 25.07732,
        "axis_behind": 8.103825,
        "axis_above": 7.817653,
    },
    "examples/slurry-shield design": {"required_pressure": 221.8, "longest_span": 11.65},
    "examples/slurry-shield compare": {
        "highest_pressure": 215.2438,
        "lowest_pressure": 208.7647,
        "large_disagreement": True,
    },
}
_OF_VERSION_0_2 = {
    # Seepage pushes a slab out of the unsupported wall, whatever holds the face.
    "examples/weak-rock design": {
        **dict.fromkeys(("required_pressure", "least_bolts", "least_bolt_density")),
        "bolts_note": "No number of bolts is enough. The reason is the same as for the pressure.",
    },
    # In undrained ground the window rests on the stability number.
    "examples/soft-clay wedge": _OF_FORMAT_1["examples/soft-clay wedge"],
    "shiau-2024/square-heading wedge": {"min_crown_pressure": 17.574704},
    # Its ground has no weight, and a surcharge does not resist blow-out. So no pressure passes.
    "shiau-2024/square-heading design": {"required_pressure": None},
    # Layered ground is answered.
    **{f"examples/{name} design": {"status": "ok"} for name in ("epb-drive", "river-crossing", "stiff-clay")},
}
RESULTS = {"format_1": _OF_FORMAT_1, "version_0_2": _OF_VERSION_0_2}
WITHDRAWN_WARNINGS = {"format_1": {}, "version_0_2": {}}
# By case: the bracket of `bounds` [kPa], where it no longer overlaps the released one.
BRACKETS = {
    "format_1": {
        "examples/slurry-shield": (17.18, 17.68)
    },  # the stated medium's weight; it was 18.52 to 19.07
    "version_0_2": {},
}
