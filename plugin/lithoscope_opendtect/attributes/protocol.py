"""The External Attribute plugin's protocol.

``SCRIPT -g`` prints the form. ``SCRIPT -c FORM`` reads a header, then for each position a small header and
float32 ``[input][trace][sample]``, and answers float32 ``[output][sample]``.

If a script dies, the host repeats its last trace and reports success. So no error ends this one: it says the
cause once, and answers undefined.
"""

import json
import os
import struct
import sys
import warnings
from collections.abc import Callable, Sequence
from io import BufferedIOBase
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from lithoscope.errors import InputError
from lithoscope.operations.registry import find
from lithoscope_opendtect.attributes.forms import Attribute
from lithoscope_opendtect.attributes.windows import Layout, Windows

MOST_VALUES = 1 << 25
"""At one position, in or out. Five stacks with 49 traces of 10,000 samples are 2.5 million."""

_SURVEY_HEADER = struct.Struct("=5i5fi")
_TRACE_HEADER = struct.Struct("=4i")
_MOST_MESSAGES = 20


def encoded(form: object) -> str:
    return quote(json.dumps(form, separators=(",", ":")), safe="")


def decoded(form: str) -> Any:
    """The host doubles each backslash as it encodes."""
    try:
        return json.loads(unquote(form.replace("%5C%5C", "%5C")))
    except ValueError:
        return json.loads(unquote(form))


def main(operation: str, count: int, arguments: Sequence[str]) -> int:
    """What each attribute's script runs."""
    # On Windows the host reads the exit code as soon as the pipe closes, so only the end of the process closes it.
    answers = os.fdopen(os.dup(1), "wb", closefd=False)
    os.dup2(2, 1)  # Anything printed would corrupt the stream.
    warnings.simplefilter("ignore")  # The host takes a word on standard error during -g for a failure.
    np.seterr(all="ignore")
    match arguments:
        case ["-g"]:
            answers.write(encoded(Attribute(find(operation), count).form()).encode() + b"\n")
            answers.flush()
        case ["-c", form]:
            serve(operation, count, form, sys.stdin.buffer, answers)  # type: ignore[arg-type]
        case _:
            print("OpendTect's External Attribute plugin runs this script, with -g or -c.", file=sys.stderr)
            return 2
    return 0


def serve(operation: str, count: int, form: str, source: BufferedIOBase, answers: BufferedIOBase) -> None:
    """Answer until the host closes the stream, or sends what cannot be followed."""
    complain = _complainer(operation)
    head = source.read(_SURVEY_HEADER.size)
    if len(head) < _SURVEY_HEADER.size:
        return None
    traces, inputs, outputs, inlines, crosslines, interval, *_ = _SURVEY_HEADER.unpack(head)
    if min(traces, inputs, outputs) < 1:
        return complain(InputError("OpendTect's header is damaged."))
    windows = None
    try:
        if traces != inlines * crosslines or not inlines % 2 == crosslines % 2 == 1 or not 0 < interval < 1:
            raise InputError(
                "OpendTect's stepout or sample interval is unusable. Lithoscope works in two-way time."
            )
        layout = Layout(inputs, outputs, inlines, crosslines, round(interval, 7))
        windows = Windows(Attribute(find(operation), count), decoded(form), layout)
    except Exception as error:
        complain(error)

    given = out = np.empty((0, 0), dtype=np.float32)
    while len(head := source.read(_TRACE_HEADER.size)) == _TRACE_HEADER.size:
        samples, z0, inline, crossline = _TRACE_HEADER.unpack(head)
        if not 0 < samples * max(inputs * traces, outputs) <= MOST_VALUES:
            return complain(
                InputError(
                    f"OpendTect announced {samples} samples, outside the limit of {MOST_VALUES:,} values."
                )
            )
        if samples != out.shape[1]:
            given = np.empty((inputs, traces, samples), dtype=np.float32)
            out = np.empty((outputs, samples), dtype=np.float32)
        if source.readinto(given.data) < given.nbytes:
            break
        out.fill(np.nan)
        try:
            if windows:
                windows.answer(given, z0, inline, crossline, out)
        except Exception as error:
            out.fill(np.nan)
            complain(error)
        answers.write(out.data)
        answers.flush()
    return None


def _complainer(operation: str) -> Callable[[Exception], None]:
    said: set[str] = set()

    def complain(error: Exception) -> None:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}."
        if cause not in said and len(said) < _MOST_MESSAGES:
            said.add(cause)
            os.write(
                2, f"Lithoscope {operation}: {cause} The result is undefined.\n".encode(errors="replace")
            )

    return complain
