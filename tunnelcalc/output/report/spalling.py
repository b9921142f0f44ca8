"""The report's section on a slab that decides the verdict."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.spalling import Slab
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.document import Block
from tunnelcalc.output.report.parts import sheet_blocks
from tunnelcalc.working.spalling import slab_sheet

TITLE = "The slab that decides the verdict"
SEE_THE_SLAB = f"The working of this failure is under “{TITLE}”."
MECHANISM = (
    "Seepage pushes a rigid slab out of the unsupported length, square to the outline. Its back makes at "
    "least the angle ψ with that movement, so all of the back opens. This is an upper-bound solution: it "
    "proves a failure, whatever another mechanism finds. Of the slabs tried, this one fails by most."
)


def slab_blocks(case: Case, slab: Slab, level: int) -> Iterator[Block]:
    yield doc.heading(level, TITLE)
    yield doc.Paragraph(doc.plain(MECHANISM), leads_in=True)
    yield from sheet_blocks(slab_sheet(case, slab), level + 1)
    finding = f"The support falls short, so the {slab.place} of the unsupported length fails."
    yield doc.Paragraph(doc.plain(finding), "fail")
