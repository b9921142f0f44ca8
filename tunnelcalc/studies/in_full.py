"""The figures of `compare`: both brackets in full, after the verdict."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

from tunnelcalc.case.model import Case
from tunnelcalc.parallel.threads import both, using_cores
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PROOF, PROOF_3D, get_method, will_answer
from tunnelcalc.studies.analysis import attempt
from tunnelcalc.studies.proof import proving_methods

ROUGH_GAP = "10%"  # of plane strain, where it is no proof and only stands beside 3D


class Figures:
    def __init__(self, case: Case, options: Options) -> None:
        self.case, self.options = case, options
        self._process = ExitStack()
        self._plane: Future[Result] | None = None

    def _beside_3d(self) -> Options:
        is_wanted = self.options.gap or get_method(PROOF).proves(self.case)
        return self.options if is_wanted else replace(self.options, gap=ROUGH_GAP)

    @contextmanager
    def begun(self) -> Iterator[Options]:
        """Starts plane strain at once if the verdict has no use for it. Gives the verdict its options.

        Ctrl-C drops what the second process has found, so a long run that was asked for keeps to threads.
        """
        from tunnelcalc.parallel.aside import aside, second_process

        case, options = self.case, self.options
        has_core = options.jobs > 1 and options.is_usual
        has_3d = has_core and case.support.is_applied and will_answer(PROOF_3D, case)
        with self._process:
            if has_3d and proving_methods(case, options.dimension) == [PROOF_3D]:
                self._process.enter_context(second_process())
                alone = replace(self._beside_3d(), jobs=1, watch=None)
                self._plane = aside(partial(attempt, PROOF, case, alone))
            if not self._plane:
                self._process.close()
            yield replace(options, jobs=options.jobs - bool(self._plane))

    def _in_full(self, name: str, options: Options, first: Result | None) -> Result:
        if first and first.status in ("error", "not_applicable"):
            return first
        found = attempt(name, self.case, options, first)
        return first if first and found.status == "error" else found

    def added_to(self, results: dict[str, Result]) -> dict[str, Result]:
        """Each goes on from where the verdict left it. One that fails keeps what it had proven."""
        from tunnelcalc.parallel.aside import awaited
        from tunnelcalc.searches.narrowing import interrupts  # loads SciPy, which --quick does without

        if any(result.is_interrupted for result in results.values()):
            return results
        if PROOF_3D not in results and self.options.dimension != 3:
            self._process.close()
            return {**results, PROOF: self._in_full(PROOF, self.options, results.get(PROOF))}
        options = self.options
        with using_cores(options.jobs), interrupts(options.watch is not None) as interrupted:
            # A thread that waits for the second process holds a core for it.
            solid, plane = both(
                lambda: self._in_full(PROOF_3D, options, results.get(PROOF_3D)),
                lambda: (
                    awaited(self._plane, interrupted)
                    or self._in_full(PROOF, self._beside_3d(), results.get(PROOF))
                ),
            )
        return {**results, PROOF: plane, PROOF_3D: solid}
