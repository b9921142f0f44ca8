"""From a table's file to its cells: which kind of file it is, its encoding, and what separates its cells."""

import csv
import hashlib
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.encodings import decode
from tunnelcalc.reading.files import read_bytes
from tunnelcalc.tables.sheets import MAX_TABLE_BYTES, Sheet, csv_reader

DELIMITER_SEARCH = 200  # rows
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[-+]?[0-9]+([.,])[0-9]+")
_AGS = re.compile(r'\s*("?GROUP"?\s*,\s*"?\w{4}"?[\s,"]*[\r\n]+"?HEADING|"\*\*\??[A-Z]{4}")')


def _refusal(problem: str, source: str) -> CaseError:
    return CaseError([Fault(problem, source=source)])


def _delimiter(data: bytes) -> str:
    """The one that splits the most rows alike. A comma comes last, since it may be a decimal mark."""

    def score(delimiter: str) -> float:
        try:
            rows = [row for row in islice(csv_reader(data, delimiter), DELIMITER_SEARCH) if any(row)]
        except csv.Error:
            return 0
        widths = [len(row) for row in rows if len(row) > 1]
        # A header of one column is not split by the decimal commas under it.
        if not any(len(row) > 1 and re.search(r"[^\W\d]", "".join(row)) for row in rows):
            return 0
        if delimiter in ",|":
            return max(map(widths.count, widths)) - 0.5
        return len(widths)

    return max("\t;,|", key=score)


def _text_sheet(data: bytes, source: str, digest: str, encoding: str | None) -> Sheet:
    text, code_page, notices = decode(data, source, encoding)
    if re.search("[\x00\x01]", text):
        raise _refusal("is not a text table. Save it as CSV or xlsx.", source)
    if _AGS.match(text):
        raise _refusal(
            "is an AGS file, which holds boreholes and tests. Choose the levels and design values for each "
            "section, and save them as CSV or xlsx with one section to a row.",
            source,
        )
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise _refusal(
            "is an XML or HTML file. Open it in a spreadsheet, and save it as xlsx or CSV.", source
        )
    hint = re.match(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', text, re.IGNORECASE)
    encoded = text[hint.end() if hint else 0 :].removesuffix("\x1a").encode(errors="replace")
    delimiter, first_line = (hint[1], 2) if hint else (_delimiter(encoded), 1)
    sheet = Sheet(
        source, encoded, delimiter, digest, first_line=first_line, code_page=code_page, notices=notices
    )
    marks = {
        number[1]
        for _, cells in sheet.rows()
        for cell in cells
        if (number := _DECIMAL.fullmatch(cell)) and not _AMBIGUOUS.fullmatch(cell)
    }
    return replace(sheet, decimal_marks="".join(sorted(marks)))


def read_sheet(path: Path, worksheet: str | None = None, encoding: str | None = None) -> Sheet:
    """Raises CaseError."""
    data, source = read_bytes(path, MAX_TABLE_BYTES), str(path)
    digest = hashlib.sha256(data).hexdigest()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _refusal(
            "is an old (.xls) or encrypted Excel file. Save it as xlsx or CSV, with no password.", source
        )
    if not data.startswith(b"PK\x03\x04"):
        return _text_sheet(data, source, digest, encoding)
    if path.suffix.lower() == ".ods" or b"application/vnd.oasis.opendocument" in data[:200]:
        raise _refusal("is an OpenDocument (.ods) file. Save it as xlsx or CSV.", source)
    from tunnelcalc.tables.workbook import read_worksheet

    return read_worksheet(data, source, digest, worksheet)
