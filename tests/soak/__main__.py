"""The stress test, on seeded cases: python -m tests.soak [--share 0.02] [METHOD...]"""

import math
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import click

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.soak import checks, open_face, solid, supported, whole_heading

COUNTS = {
    **dict.fromkeys(("span-lem", "clay", "wedge", "freespan", "umbrella"), 10_000),
    **{"citygate": 1000, "bounds": 136, "supported": 60, "open-face": 100, "open-face-3d": 12},
    **{"bounds-3d": 20, "walls-and-floor": 40, "design": 100, "design-3d": 3, "lined-face": 20},
}
OWN_RULES = {
    "bounds-3d": solid.examine,
    "supported": supported.examine,
    "open-face": open_face.examine,
    "open-face-3d": partial(open_face.examine, in_3d=True),
    **{part: partial(whole_heading.examine, part) for part in whole_heading.PARTS},
}


@click.command(help=__doc__)
@click.argument("methods", nargs=-1, type=click.Choice(list(COUNTS)))
@click.option("--share", default=1.0, help="Of the full number of cases.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--jobs", default=os.cpu_count())
def main(methods, share, first, jobs):
    problems = 0
    with ProcessPoolExecutor(jobs) as pool:
        # All are queued at once, and the long cases first, so that no core waits for the end of a part.
        queued = {
            method: pool.map(
                OWN_RULES.get(method) or partial(checks.examine, method),
                range(first, first + math.ceil(share * COUNTS[method])),
                chunksize=1 + COUNTS[method] // 1000,
            )
            for method in methods or sorted(COUNTS, key=COUNTS.get)
        }
        for method, results in queued.items():
            findings = []
            for finding in results:
                findings.append(finding)
                if finding.problem:
                    problems += 1
                    print(f"  {method}, seed {finding.seed}: {finding.problem}", flush=True)
            slowest = max(findings, key=lambda finding: finding.seconds)
            mean = sum(finding.seconds for finding in findings) / len(findings)
            statuses = "; ".join(f"{n} {s}" for s, n in Counter(f.status for f in findings).most_common())
            print(
                f"{method}: {statuses}. Mean {mean:.3f} s, slowest {slowest.seconds:.1f} s (seed "
                f"{slowest.seed})."
            )
            sys.stdout.flush()
    print(f"{problems} problems")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
