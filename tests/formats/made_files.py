"""Small files of several formats, written from their specifications."""

import io
import struct
import zipfile

import numpy as np


def table(header, *columns, delimiter=","):
    rows = (
        delimiter.join(c if isinstance(c, str) else f"{c:.4f}" for c in row)
        for row in zip(*columns, strict=True)
    )
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def las(curves, *columns, well="", parameters="", delimiter=" "):
    head = f"~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -999.25 :\nWELL. {well} :\n~Parameter\n{parameters}\n"
    return f"{head}~Curve\n" + "\n".join(curves) + "\n" + table("~ASCII", *columns, delimiter=delimiter)


def petrel(names, *columns, title=""):
    return table(
        f"{title}VERSION 1\nBEGIN HEADER\n" + "\n".join(names) + "\nEND HEADER", *columns, delimiter=" "
    )


def segy(traces, headers, *, binary=None, text=(), extension=0, trailer=0, kind=">f4"):
    """``headers`` gives each trace's four-byte fields by byte. A key such as ``(109, "h")`` names another type."""

    def packed(size, fields, offset=0):
        block = bytearray(size)
        for key, value in fields.items():
            byte, code = key if isinstance(key, tuple) else (key, "i")
            struct.pack_into(f">{code}", block, byte - 1 - offset, round(value))
        return bytes(block)

    usual = {(3217, "h"): 4000, (3221, "h"): traces.shape[1], (3225, "h"): 5}
    cards = "".join(f"C{k:2} {line:76}" for k, line in enumerate(text, 1)).ljust(3200).encode("cp037")
    body = b"".join(
        packed(240, fields) + b"\x55" * 240 * extension + trace.astype(kind).tobytes()
        for fields, trace in zip(headers, traces, strict=True)
    )
    return cards + packed(400, usual | (binary or {}), 3200) + body + b" " * 3200 * trailer


def irap_binary(z, origin=(1000.0, 2000.0), step=25.0, turn=0.0):
    """``z`` is ``[row, column]``, from the south and the west."""
    rows, columns = np.shape(z)
    (x, y), east, north = origin, step * (columns - 1), step * (rows - 1)
    records = [
        struct.pack(">2i6f", -996, rows, x, x + east, y, y + north, step, step),
        struct.pack(">i3f", columns, turn, x, y),
        bytes(28),
        *(np.array(row, ">f4").tobytes() for row in z),
    ]
    return b"".join(struct.pack(">i", len(r)) + r + struct.pack(">i", len(r)) for r in records)


def xlsx(sheets, far=""):
    def cell(value):
        return (
            f'<c t="inlineStr"><is><t>{value}</t></is></c>'
            if isinstance(value, str)
            else f"<c><v>{value}</v></c>"
        )

    links, buffer = "http://schemas.openxmlformats.org/officeDocument/2006/relationships", io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:

        def add(name, text):
            archive.writestr(zipfile.ZipInfo(name), text)

        listed = "".join(
            f'<sheet name="{name}" sheetId="{k}" r:id="r{k}"/>' for k, name in enumerate(sheets, 1)
        )
        add(
            "_rels/.rels",
            f'<Relationships><Relationship Id="r" Type="{links}/officeDocument" '
            'Target="xl/workbook.xml"/></Relationships>',
        )
        add("xl/workbook.xml", f'<workbook xmlns:r="{links}"><sheets>{listed}</sheets></workbook>')
        targets = (
            f'<Relationship Id="r{k}" Type="{links}/worksheet" Target="worksheets/s{k}.xml"/>'
            for k in range(1, 9)
        )
        add("xl/_rels/workbook.xml.rels", f"<Relationships>{''.join(targets)}</Relationships>")
        for k, rows in enumerate(sheets.values(), 1):
            data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            add(f"xl/worksheets/s{k}.xml", f"<worksheet><sheetData>{data}{far}</sheetData></worksheet>")
    return buffer.getvalue()


def dlis(channels):
    """One frame of single floats, by RP66 version 1. ``channels`` gives a unit and values by name."""

    def ident(text):
        return bytes([len(text)]) + text.encode()

    def name(text):
        return b"\x01\x00" + ident(text)

    def record(kind, body, explicit=True):
        padding = max(12 - len(body), 2 - len(body) % 2)
        body += bytes(padding - 1) + bytes([padding])
        segment = struct.pack(">HBB", len(body) + 4, 0x80 * explicit + 1, kind) + body
        return struct.pack(">H", len(segment) + 4) + b"\xff\x01" + segment

    def objects(kind, template, rows):
        columns = b"".join(b"\x34" + ident(label) + bytes([code]) for label, code in template.items())
        return (
            b"\xf0" + ident(kind) + columns + b"".join(b"\x70" + name(key) + row for key, row in rows.items())
        )

    listed = b"\x29" + bytes([len(channels)]) + b"".join(map(name, channels))
    described = {key: b"\x21\x02\x21" + ident(unit) + b"\x21\x01" for key, (unit, _) in channels.items()}
    rows = zip(*(values for _, values in channels.values()), strict=True)
    return b"".join(
        [
            b"   1V1.00RECORD 8192".ljust(80),
            record(0, objects("FILE-HEADER", {"ID": 20}, {"0": b"\x21" + ident("made")})),
            record(1, objects("ORIGIN", {"WELL-NAME": 20}, {"O": b"\x21" + ident("A-1")})),
            record(
                3, objects("CHANNEL", {"REPRESENTATION-CODE": 15, "UNITS": 27, "DIMENSION": 18}, described)
            ),
            record(
                4,
                objects(
                    "FRAME",
                    {"CHANNELS": 23, "INDEX-TYPE": 19},
                    {"F": listed + b"\x21" + ident("BOREHOLE-DEPTH")},
                ),
            ),
            *(
                record(0, name("F") + bytes([k]) + np.array(row, ">f4").tobytes(), False)
                for k, row in enumerate(rows, 1)
            ),
        ]
    )
