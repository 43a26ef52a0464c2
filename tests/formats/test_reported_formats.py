"""Files that are damaged, or of a format that is not read. Each is named, with what to export instead."""

import pytest

from formats.facts import check_question
from formats.made_files import xlsx

ASKED = {
    "a broken workbook": (xlsx({}).replace(b"<workbook", b"<xxxxxxxx"), "spreadsheet.*CSV", None, None),
    "a workbook with a far cell": (
        xlsx({"A": []}, '<row><c r="XFD999999"><v>1</v></c></row>'),
        "limit",
        None,
        None,
    ),
    "broken DLIS": (b"   1V1.00RECORD 8192" + bytes(5000), "is DLIS.*LAS", None, None),
    "broken ZGY": (b"VBS\0\3" + bytes(5000), "is ZGY.*SEG-Y", None, None),
    "PDF": (b"%PDF-1.4\n1 0 obj\n", "is a PDF document.*CSV", None, None),
    "gzip": (b"\x1f\x8b\x08" + bytes(5000), "compressed.*Unpack", None, None),
}


@pytest.mark.parametrize("case", ASKED)
def test_a_question_and_its_answer(file, case):
    content, *rest = ASKED[case]
    check_question(file(content), *rest)
