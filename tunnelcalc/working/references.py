"""The sources that a report cites, by the short form in which methods declare them."""

from collections.abc import Iterable, Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.clay import undrained_share
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.reinforcements import reinforcements
from tunnelcalc.ground.strength import NO_FACTORS, rock_masses
from tunnelcalc.solvers.registry import get_method

SOURCES = {
    "Senent et al. 2020": "Senent, Yi & Jimenez (2020). An upper bound solution for tunnel face stability "
    "analysis considering the free span. doi:10.1016/j.tust.2020.103515",
    "Zhao et al. 2025": "Zhao, Chen, Xu, Liu, Wang & Xing (2025). Three-dimensional tunnel face stability "
    "analysis with gate layout by discretization-based kinematic approach. doi:10.3389/fbuil.2025.1493402",
    "Tian et al. 2020": "Tian, Song, Zhou & Zhang (2020). A theoretical calculation method of the "
    "unsupported span for the shallow tunnel in the soft stratum.",
}
AT_SECOND_HAND = {
    "Horn 1961": "Horn (1961). Horizontaler Erddruck auf senkrechte Abschlussflächen von Tunnelröhren.",
    "Anagnostou & Kovari 1994": "Anagnostou & Kovari (1994). The face stability of slurry-shield-driven "
    "tunnels.",
    "DAUB 2016": "DAUB (2016). Recommendations for face support pressure calculations for shield tunnelling "
    "in soft ground.",
    "Davis et al. 1980": "Davis, Gunn, Mair & Seneviratne (1980). The stability of shallow tunnels and "
    "underground openings in cohesive material.",
    "Chen 1975": "Chen (1975). Limit analysis and soil plasticity.",
    "Peck 1969": "Peck (1969). Deep excavations and tunneling in soft ground.",
    "O'Reilly & New 1982": "O'Reilly & New (1982). Settlements above tunnels in the United Kingdom: their "
    "magnitude and prediction.",
    "Macklin 1999": "Macklin (1999). The prediction of volume loss due to tunnelling in overconsolidated "
    "clay based on heading geometry and stability number.",
    "Boussinesq 1885": "Boussinesq (1885). Application des potentiels à l'étude de l'équilibre et du "
    "mouvement des solides élastiques.",
    "EN 1997-1": "EN 1997-1 (2004). Eurocode 7: Geotechnical design. Part 1: General rules.",
    "Hoek et al. 2002": "Hoek, Carranza-Torres & Corkum (2002). Hoek-Brown failure criterion: 2002 edition.",
    "Anagnostou & Perazzelli 2015": "Anagnostou & Perazzelli (2015). Analysis method and design charts for "
    "bolt reinforcement of the tunnel face in cohesive-frictional soils.",
    "Lyamin & Sloan 2002": "Lyamin & Sloan (2002). Lower bound limit analysis using non-linear programming.",
    "Martin & Makrodimopoulos 2008": "Martin & Makrodimopoulos (2008). Finite-element limit analysis of "
    "Mohr-Coulomb materials in 3D using semidefinite programming.",
    "Sloan 1988": "Sloan (1988). Lower bound limit analysis using finite elements and linear programming.",
    "Makrodimopoulos & Martin 2006, 2007": "Makrodimopoulos & Martin (2006). Lower bound limit analysis of "
    "cohesive-frictional materials using second-order cone programming. And (2007). Upper bound limit "
    "analysis using simplex strain elements and second-order cone programming.",
}


def references(case: Case, methods: Iterable[str]) -> Iterator[str]:
    """Of these methods, and of the checks of this case. A source that is not listed is cited as declared."""
    cited = [part for name in methods for part in get_method(name).source.removeprefix("after ").split("; ")]
    if case.support.is_shield:
        cited += ["Horn 1961", "Anagnostou & Kovari 1994", "DAUB 2016"]
        if undrained_share(Profile(case)):
            cited.append("Davis et al. 1980")
    if case.ground.loads:
        cited.append("Boussinesq 1885")
    if case.free_span.length and Profile(case).has_seepage:  # the slab
        cited.append("Chen 1975")
    if case.factors.set:
        cited.append("EN 1997-1")
    cited += [kind.source for kind in reinforcements(case) if kind.source]
    if rock_masses(case, NO_FACTORS):
        cited.append("Hoek et al. 2002")
    for source in cited:
        if source in AT_SECOND_HAND:
            yield f"{AT_SECOND_HAND[source]} Not checked against the original."
        else:
            yield SOURCES.get(source, source)
