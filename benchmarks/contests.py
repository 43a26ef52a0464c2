"""Each piece of work, done by its peer and by Lithoscope. A slow peer gets a share of the data."""

import json
import os
import shutil
import struct
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np
import psutil
import segyio
from measuring import LITHOSCOPE, Cost, run, timed, timed_peer
from scripts import numpy_kennett
from surveys import AXIS, MUTED_SAMPLES, TRACE_BYTES, Mirrored, field, side_for, stack_options, write_survey
from threadpoolctl import threadpool_limits

from lithoscope import avo, engine, formats, inversion, modelling, properties, statistics
from lithoscope import rockphysics as rp
from lithoscope.data import ArrayVolume
from lithoscope.engine.job import keep_freed_memory

SCRIPTS = Path(__file__).parent / "scripts"


@dataclass(frozen=True)
class Result:
    """``peer`` and ``ours`` are each an amount of work in ``unit``, and its cost."""

    work: str
    peer_name: str
    unit: str
    peer: tuple[float, Cost]
    ours: tuple[float, Cost]
    agreement: str
    agrees: bool
    remark: str = ""


def within(difference: Any, limit: float) -> tuple[str, bool]:
    largest = float(np.abs(difference).max())
    return f"within {largest:.1g}", largest <= limit


def in_blocks(work: Callable[[slice], Any], count: int, size: int = 250_000) -> Any:
    """Work through samples as the engine does, on every core, and give the result of the first block."""
    keep_freed_memory()
    with threadpool_limits(1), ThreadPoolExecutor(os.cpu_count()) as pool:
        first = work(slice(0, size))
        list(pool.map(lambda start: work(slice(start, start + size)) is None, range(size, count, size)))
    return first


def whole_process(scratch: Path) -> Iterator[Result]:
    side = side_for(2.1)
    write_survey(scratch, side)
    stacks, out = stack_options(scratch), scratch / "out"

    def best(words: Sequence[object], repeats: int, make: bool = False) -> Cost:
        costs = []
        for _ in range(repeats):
            shutil.rmtree(out, ignore_errors=True)
            os.sync()
            if make:
                out.mkdir()
            costs.append(run(words))
        return min(costs)

    def answers() -> np.ndarray:
        found = []
        for name in ("intercept", "gradient", "fluid_factor"):
            with segyio.open(out / f"{name}.sgy", ignore_geometry=True) as file:
                found.append(file.trace.raw[::101][:, MUTED_SAMPLES:])
        return np.array(found)

    copy = best(["sh", "-c", 'cp "$@" && sync', "sh", *stacks[1::3], out], 3, make=True)
    peer, expected = best([sys.executable, SCRIPTS / "segyio_avo.py", out, *stacks], 2), answers()
    ours, size = best([*LITHOSCOPE, "avo", *stacks, "--out", out], 4), 3 * side**2 * TRACE_BYTES / 1e9
    yield Result(
        "`lithoscope avo`, three IBM stacks of 0.7 GB, whole process",
        "segyio and NumPy in blocks",
        "GB",
        (size, peer),
        (size, ours),
        *within((answers() - expected) / np.abs(expected).max(), 1e-5),
        f"`lithoscope avo` takes {ours.wall:.2f} s and {ours.memory / 1e6:.0f} MB, which is "
        f"{ours.wall / copy.wall:.1f} times the {copy.wall:.2f} s of `cp` and `sync` on its inputs.",
    )


def prestack_inversion(scratch: Path) -> Iterator[Result]:
    from pylops.avo.prestack import PrestackInversion

    run([*LITHOSCOPE, "run", write_survey(scratch, 64)])
    model = formats.read_model(scratch / "out/models/inversion.json", inversion.BayesianInversion)
    angles, count, few = list(field().stacks), 200**2, 10_000
    large = [Mirrored(angle, 200) for angle in angles]
    geometry = large[0].geometry
    stacks = [ArrayVolume(each.read(np.arange(count)), AXIS, geometry) for each in large]

    # PyLops takes one wavelet, so each stack is shaped to it. It also gets our low-frequency model.
    hertz, wavelet = np.fft.rfftfreq(AXIS.count, AXIS.interval), modelling.ricker(30, AXIS.interval)
    own = np.array([each.spectrum(hertz) for each in model.calibration.wavelets])[:, None]
    shaping = (
        wavelet.spectrum(hertz)
        * own.conj()
        / (abs(own) ** 2 + 1e-2 * abs(own).max(axis=2, keepdims=True) ** 2)
    )
    data = np.fft.irfft(np.fft.rfft([each.traces[:few] for each in stacks]) * shaping).transpose(2, 0, 1)
    ai, vpvs, density = model.background.at(geometry.inline[:few], geometry.crossline[:few], AXIS.times)
    start = np.array([ai - density, ai - density - vpvs, density]).transpose(2, 0, 1)
    given = {"m0": start, "explicit": True, "epsI": 0.05, "vsvp": 0.5}
    peer, logs = timed_peer(lambda: PrestackInversion(data, np.array(angles), wavelet.amplitudes, **given), 1)
    theirs = (logs[:, 0] + logs[:, 2]).T - ai

    for lateral, words in ((False, ""), (True, ", with lateral continuity")):
        settings = {"model": model, "lateral": lateral}
        ours, volumes = timed(
            lambda s=settings: engine.compute("invert", stacks, angles=angles, parameters=s)
        )
        found = np.log(volumes["ai"][:few] * 1e3) - ai
        live = np.isfinite(found)
        correlation = np.corrcoef(found[live], theirs[live])[0, 1]
        yield Result(
            f"Pre-stack inversion, 500 samples × 3 angles{words}",
            "PyLops, explicit",
            "traces",
            (few, peer),
            (count, ours),
            f"AI correlates {correlation:.2f}",
            correlation > 0.7,
        )


def facies(_: Path) -> Iterator[Result]:
    from scipy.stats import gaussian_kde
    from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis

    random, count = np.random.default_rng(0), 10_000_000
    labels = random.integers(0, 4, count)
    centres = np.array([(6.2, 2.3), (6.9, 1.95), (5.6, 1.7), (8.0, 1.8)])
    samples = (centres[labels] + random.normal(size=(count, 2)) @ [[0.4, -0.04], [0, 0.1]]).astype(np.float32)
    training, labels = samples[-2000:].astype(float), labels[-2000:]

    reference = QuadraticDiscriminantAnalysis().fit(training, labels)
    peer, expected = timed_peer(lambda: reference.predict_proba(samples[:2_000_000]))
    gaussian = statistics.Classifier.fit(training, labels)
    ours, found = timed(lambda: in_blocks(lambda rows: gaussian.probabilities(samples[rows]), count), 5)
    yield Result(
        "Probabilities of 4 Gaussian facies from 2 attributes",
        "scikit-learn QDA",
        "samples",
        (len(expected), peer),
        (count, ours),
        *within(found - expected[: len(found)], 5e-3),
    )

    densities = [gaussian_kde(training[labels == k].T) for k in range(4)]
    peer, joint = timed_peer(lambda: np.array([each.n * each(samples[:20_000].T) for each in densities]), 2)
    setup, tabulated = timed(lambda: statistics.Classifier.fit(training, labels, "kernel").tabulated(), 2)
    ours, found = timed(lambda: in_blocks(lambda rows: tabulated.probabilities(samples[rows]), count), 5)
    yield Result(
        "The same with kernel densities of 2,000 points",
        "SciPy `gaussian_kde`",
        "samples",
        (20_000, peer),
        (count, ours),
        *within(found[:20_000] - (joint / joint.sum(axis=0)).T, 0.01),
        f"The table of kernel densities is made once and saved with the model. Its {setup.wall:.2f} s are not counted.",
    )


def zoeppritz(_: Path) -> Iterator[Result]:
    with warnings.catch_warnings(action="ignore"):
        from bruges.reflection import zoeppritz_rpp

    random, count, angles = np.random.default_rng(0), 50_000, np.arange(41.0)
    vp = random.uniform(2400, 3400, (2, count))
    upper, lower = np.stack(
        [vp, vp / random.uniform(1.6, 2.4, vp.shape), random.uniform(2000, 2500, vp.shape)], 1
    )
    peer, expected = timed_peer(lambda: zoeppritz_rpp(*upper, *lower, angles), 2)
    ours, found = timed(lambda: avo.zoeppritz(*upper, *lower, angles), 10)
    amount = found.size
    yield Result(
        "Exact Zoeppritz PP",
        "bruges",
        "coefficients",
        (amount, peer),
        (amount, ours),
        *within(found - expected.T, 1e-9),
    )


def inverse_rock_physics(_: Path) -> Iterator[Result]:
    grid, error, count, few = properties.Grid.spanning((50, 50, 50)), 0.04, 10_000_000, 500
    cubes = properties.Constraints.build("sand", rp.RockModel(hydrocarbon=rp.Fluid(5e7, 170.0)).rock, grid)
    values, nodes, prior = (
        cubes.values[cubes.live].T.copy(),
        grid.nodes[:, cubes.live],
        grid.prior[cubes.live],
    )
    random = np.random.default_rng(0)
    noisy = values[:, random.integers(0, len(prior), count)] + random.normal(0, error, (2, count))
    ai, vpvs = np.exp(noisy).astype(np.float32)
    moments = np.vstack([nodes, nodes**2])

    def search() -> np.ndarray:
        found = []
        for first, second in noisy[:, :few].T:
            distance = ((values[0] - first) ** 2 + (values[1] - second) ** 2) / error**2
            weights = prior * np.exp(-distance / 2)
            found.append(moments @ weights / weights.sum() if distance.min() <= 9.21 else np.full(6, np.nan))
        return np.array(found).T[:3]

    def look_up() -> Any:
        model = properties.InverseModel((cubes,), np.eye(2) * error**2)
        return in_blocks(lambda rows: model.estimate(ai[rows], vpvs[rows]), count)

    (peer, expected), (ours, estimate) = timed_peer(search), timed(look_up)
    difference = np.array([each[:few] for each in estimate.mean.values()]) - expected
    words, agrees = within(difference[np.isfinite(difference)], 0.02)
    yield Result(
        "Inverse rock physics, 50 × 50 × 50 grid, 10 M samples, with its table",
        "Exhaustive NumPy search",
        "samples",
        (few, peer),
        (count, ours),
        words,
        agrees and np.isfinite(difference).mean() > 0.95,
    )


def host_protocol(_: Path) -> Iterator[Result]:
    angles, count = list(field().stacks), 5000
    traces = np.stack([Mirrored(angle, 64).read(np.arange(1000)) for angle in angles], axis=1)
    entry = (
        "import sys; from lithoscope_opendtect.attributes.protocol import main; main('avo', 3, sys.argv[1:])"
    )
    script = [sys.executable, "-c", entry]
    form = json.loads(unquote(subprocess.check_output([*script, "-g"], text=True)))
    for name, angle in zip(("Near", "Mid", "Far"), angles, strict=True):
        form[f"{name} angle (deg)"]["Value"] = angle
    above, below = np.abs(form["ZSampMargin"]["Value"])
    peer, _, expected = _as_host(
        [sys.executable, SCRIPTS / "lstsq_attribute.py", *map(str, angles)], traces, 3, count
    )
    padded = np.pad(traces, [(0, 0), (0, 0), (above, below)])
    ours, first, found = _as_host(
        [*script, "-c", quote(json.dumps(form))], padded, len(form["Output"]), count
    )
    found, expected = found[:2, above:][:, MUTED_SAMPLES : AXIS.count], expected[:2, MUTED_SAMPLES:]
    yield Result(
        "Intercept and gradient over OpendTect's protocol, 500 samples",
        "`numpy.linalg.lstsq` for each trace",
        "traces",
        (count, peer),
        (count, ours),
        *within((found - expected) / np.abs(expected).max(), 1e-5),
        f"The attribute answers its first trace {first:.2f} s after its process is started.",
    )


def _as_host(
    words: Sequence[Any], traces: np.ndarray, outputs: int, count: int
) -> tuple[Cost, float, np.ndarray]:
    """Send a trace at a time and wait for its answer. Gives the cost of ``count``, the start-up, and an answer."""
    inputs, samples = traces.shape[1:]
    messages = [struct.pack("=4i", samples, 250, 100, n) + each.tobytes() for n, each in enumerate(traces)]
    started, costs = time.perf_counter(), []
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def ask(number: int) -> bytes:
            process.stdin.write(messages[number % len(messages)])
            process.stdin.flush()
            return process.stdout.read(4 * outputs * samples)

        process.stdin.write(
            struct.pack("=5i5fi", 1, inputs, outputs, 1, 1, AXIS.interval, 25, 25, 1e3, 1e6, samples)
        )
        answer, first = ask(0), time.perf_counter() - started
        child = psutil.Process(process.pid)
        for _ in range(3):
            wall, cpu = time.perf_counter(), sum(child.cpu_times()[:2])
            for number in range(count):
                ask(number)
            costs.append(Cost(time.perf_counter() - wall, sum(child.cpu_times()[:2]) - cpu))
    return min(costs), first, np.frombuffer(answer, np.float32).reshape(outputs, samples)


def full_wave(_: Path) -> Iterator[Result]:
    random = np.random.default_rng(0)
    vp = 2800 + 300 * random.standard_normal(400)
    layers = vp, vp / random.uniform(1.7, 2.2, 400), 310 * vp**0.25, random.uniform(1, 4, 398)
    slowness, hertz = np.sin(np.radians(np.linspace(0, 45, 46))) / vp[0], np.linspace(0, 125, 257)
    peer, expected = timed_peer(lambda: numpy_kennett.reflectivity(*layers, slowness, hertz))
    ours, found = timed(lambda: modelling.layered_reflectivity(*layers, slowness, hertz), 5)
    yield Result(
        "Full-wave modelling, 400 layers × 46 slownesses × 257 frequencies",
        "Kennett's recursion in NumPy",
        "gathers",
        (1, peer),
        (1, ours),
        *within(found - expected, 1e-8),
    )


CONTESTS = {
    "avo": whole_process,
    "inversion": prestack_inversion,
    "facies": facies,
    "zoeppritz": zoeppritz,
    "full-wave": full_wave,
    "rock": inverse_rock_physics,
    "protocol": host_protocol,
}
