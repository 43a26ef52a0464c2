"""However a file is damaged, a reader gives a result or an InputError."""

import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.made_files import dlis, irap_binary, xlsx
from lithoscope import formats
from lithoscope.errors import InputError
from lithoscope.study.study_file import read_study

EXAMPLES = int(os.environ.get("LITHOSCOPE_FUZZ_EXAMPLES", 40))
PIECES = [
    b"",
    b"\n",
    b" ",
    b",",
    b";",
    b"\t",
    b'"',
    b"#",
    b"~",
    b".",
    b"-",
    b"0",
    b"1e999",
    b"nan",
    b"\xff",
    b"\0",
]
PIECES += [b"\x7f\xff", b"\x80\x00", b"@", b"-999.25", b"(", b":", b"9" * 30]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 40), st.sampled_from(PIECES)), min_size=1, max_size=5
)

TEXTS = {
    "las": "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nEKB.M 20 :\n~C\nDEPT.M :\nDT.US/F :\n~A\n1 90\n2 91\n",
    "logs": "Depth,DT,RHOB,SW\nm,us/ft,g/cc,%\n1,90,2.2,50\n2,91,2.3,60\n",
    "checkshots": "MD (m);TVDSS;TVD;OWT\n1000;980;1000;500,5\n2000;1980;2000;900\n3000;2980;3000;1200\n",
    "deviation": "MD Inc Azi\n0 0 0\n100 5 30\n200 10 40\n",
    "track": "600000 6000000 -30 0\n600300 6000000 370 500\n",
    "horizon": '"a" 500000.5 6000000 10 20 1500\n"a" 500025.5 6000000 10 21 1501\n',
    "iesx": "PROFILE Top TYPE 1 4 m ms\n5e5 6e6 0 14 1500 20 20 20 5.0 I 10 XX\n5e5 6e6 0 14 1500 21 21 21 5 I 10 XX\n",
    "zmap": "@g HEADER, GRID, 4\n15, -99999.0, , 4, 1\n2, 2, 0, 10, 0, 10\n0, 0, 0\n@\n1500 1501\n1502 1503\n",
    "petrel": "VERSION 1\nBEGIN HEADER\nX\nY\nZ\nEND HEADER\n5e5 6e6 -1500\n5e5 6.1e6 -1501\n",
    "irap": "-996 2 25 25\n0 25 0 25\n2 30 0 0\n0 0 0 0 0 0 0\n1500 1501 9999900 1503\n",
    "cps-3": 'FSASCI 0 1 "C" 0 1E30\nFSLIMI 0 25 0 25 1 2\nFSNROW 2 2\nFSXINC 25 25\n->a\n1500 1501 1502 1E30\n',
    "las 3": "~V\nVERS. 3.0 :\nDLM. COMMA :\n~W\nWELL. A :\n~Log_Definition\nDEPT.M :\nPW.US/F : P-wave\nF. : {S}\n"
    "~Log_Data[1] | Log_Definition\n1,90,sand\n2,91,shale\n~Log_Data[2] | Log_Definition\n3,92,sand\n",
    "well trace": "# WELL NAME: A\n# WELL HEAD X-COORDINATE: 5e5 (m)\n# KB: 30 ft\nMD X Y Z TVD DX DY INCL AZIM_GN\n"
    "0 500000 6000000 30 0 0 0 30 90\n100 500050 6000000 -56.6 86.6 50 0 30 90\n",
    "tops": 'VERSION 1\nBEGIN HEADER\nMD\nSurface\nWell\nEND HEADER\n500 "Top A" "A-1"\n700 "Top B" "A-1"\n',
    "wellheads": "Well,X,Y,KB (ft)\nA-1,500000,6000000,80\nB-2,500100,6000100,90\n",
    "two wells": "WELLNAME: A\nMD TWT\n1000 1000\n2000 1800\nWELLNAME: B\n1000 990\n2000 1790\nTotal 3000\n",
    "seismic": "0 4 16\n" + "1 1" + " 5" * 16 + "\n1 2" + " 6" * 16,
}
BINARY = {
    "irap": irap_binary([[1500.0, 1501.0], [1502.0, 1503.0]]),
    "xlsx": xlsx({"A": [["MD (m)", "TWT (ms)"], [1000, 1000], [2000, 1800]]}),
    "dlis": dlis({"TDEP": ("m", [1, 2]), "DT": ("us/ft", [90, 91])}),
}


def damaged(content, edits):
    for place, length, piece in edits:
        at = int(place * len(content))
        content = content[:at] + piece + content[at + length % 7 * (length % 3) :]
    return content


def result_of(read, path):
    try:
        return read(path)
    except InputError as error:
        return {"kind": "error", "message": str(error)}


@pytest.mark.parametrize("kind", TEXTS)
@settings(max_examples=EXAMPLES)
@given(edits=EDITS)
def test_text_files(tmp_path, kind, edits):
    (tmp_path / "damaged").write_bytes(damaged(TEXTS[kind].encode(), edits))
    facts = result_of(formats.describe, tmp_path / "damaged")
    json.dumps(facts, allow_nan=False)
    assert facts["kind"] != "error" or "damaged" in facts["message"]


@pytest.mark.parametrize("kind", BINARY)
@settings(max_examples=EXAMPLES // 2)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=4)), min_size=1, max_size=4))
def test_binary_files(tmp_path, kind, edits):
    content = bytearray(BINARY[kind])
    for place, piece in edits:
        at = int(place * len(content))
        content[at : at + len(piece)] = piece
    (tmp_path / "damaged").write_bytes(content)
    facts = result_of(formats.describe, tmp_path / "damaged")
    json.dumps(facts, allow_nan=False)
    assert facts["kind"] != "error" or "damaged" in facts["message"]


@settings(max_examples=3 * EXAMPLES)
@given(edits=st.lists(st.tuples(st.integers(3200, 3840), st.binary(min_size=1, max_size=4)), max_size=30))
def test_segy_headers(tmp_path, finished_study, edits):
    content = bytearray((finished_study / "stack_10.sgy").read_bytes()[: 3600 + 40 * (240 + 4 * 151)])
    for at, piece in edits:
        content[at : at + len(piece)] = piece
    (tmp_path / "damaged").write_bytes(content)
    facts = result_of(formats.describe, tmp_path / "damaged")
    json.dumps(facts, allow_nan=False)
    assert facts["kind"] != "error" or "damaged" in facts["message"]


@settings(max_examples=2 * EXAMPLES)
@given(edits=EDITS)
def test_study_files(tmp_path, finished_study, edits):
    (tmp_path / "damaged").write_bytes(damaged((finished_study / "study.toml").read_bytes(), edits))
    result = result_of(read_study, tmp_path / "damaged")
    assert not isinstance(result, dict) or "damaged" in result["message"]
