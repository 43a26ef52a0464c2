"""Tops and wellheads as users export them."""

import pytest

from formats.facts import check_reading
from formats.made_files import petrel

READ = {
    "tops that end in a digit": (
        "Name,MD\nTop 1,100\nTop 2,200\n",
        {"markers": {"Top 1": 100, "Top 2": 200}},
    ),
    "Petrel's tops": (
        petrel(
            ["X", "Y", "MD", "Type", "Surface", "Well"],
            [5e5, 5e5],
            [6e6, 6e6],
            [500, 700],
            ["Horizon"] * 2,
            ['"Top A"', '"Top B"'],
            ["A-1"] * 2,
        ),
        {"kind": "markers", "markers": {"Top A": 500, "Top B": 700}},
    ),
    "line breaks in cells": (
        'Surface,MD (m),Remark\n"Top\nA",100,\nTop B,200,"poor\npick, 8 m"\nTop C,300,\n',
        {"markers": {"Top A": 100, "Top B": 200, "Top C": 300}},
    ),
    "tops in feet": (
        "Formation,Top MD (ft)\nTop A,1000\nTop B,2000\n",
        {"markers": {"Top A": 304.8, "Top B": 609.6}},
    ),
    "Petrel's wellheads": (
        petrel(
            [
                "Name",
                "UWI",
                "Well symbol",
                "Surface X",
                "Surface Y",
                "Well datum name",
                "Well datum value",
                "Bottom hole X",
            ],
            ['"A 1"', '"B 2"'],
            ['""'] * 2,
            ["Oil"] * 2,
            [5e5, 6e5],
            [6e6, 7e6],
            ["KB"] * 2,
            [100, -999],
            [1, 2],
            title="# Unit in depth: ft\n",
        ),
        {
            "wellheads": {
                "A 1": {"x": 5e5, "y": 6e6, "datum_elevation_m": 30.48},
                "B 2": {"x": 6e5, "y": 7e6, "datum_elevation_m": None},
            }
        },
    ),
}


@pytest.mark.parametrize("case", READ)
def test_the_right_facts(file, case):
    content, expected = READ[case]
    check_reading(file(content), expected)
