"""Files built byte by byte from the format descriptions, independently of Mintrop's writers."""

import struct

import numpy as np
from hypothesis import HealthCheck, settings

from mintrop.formats.records.files import scan_records
from mintrop.survey.picks import Picks
from mintrop.survey.records import Gather

seeded = settings(
    max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def scanned(path, content, **options):
    loaded = scan_records([saved(path, content)], **options)
    return loaded.value, " ".join(map(str, loaded.notes))


def ramp(traces=4, count=16):
    """Whole numbers of both signs that differ in every sample."""
    return (np.arange(traces * count).reshape(traces, count) - 20.0) * 2


def line_picks(**columns):
    """Three shots into six geophones on a slope, over ground of 500 m/s."""
    shot_x, receiver_x = (x.ravel() for x in np.meshgrid([-1.5, 7.25, 16.5], 3.0 * np.arange(6), indexing="ij"))
    time = np.round(abs(receiver_x - shot_x) / 500 + 0.001234, 6)
    return Picks(shot_x, receiver_x, time, 600 + shot_x / 10, 600 + receiver_x / 10, **columns)


def gather_of(samples, interval=0.00025, start=-0.01, shot_x=-2.5):
    count = len(samples)
    x = 2.0 * np.arange(count)
    start, shot_x, shot_elevation = (np.full(count, value) for value in (start, shot_x, 99.5))
    samples = np.asarray(samples, np.float32)
    return Gather(
        samples, interval, start, shot_x, shot_elevation, x, 100 + x / 10, np.arange(count), np.zeros(count, bool)
    )


def _strings(order, keywords, gap):
    strings = [f"{key}{gap}{value}\0".encode("latin-1") for key, value in keywords.items() if value is not None]
    return b"".join(struct.pack(order + "H", len(string) + 2) + string for string in strings) + b"\0\0"


def _twenty_bit(values, order):
    """Groups of four: a word of exponents, here all 1, and four one's-complement mantissas."""
    mantissas = (np.asarray(values) // 2).astype(int).reshape(-1, 4)
    return np.insert(mantissas - (mantissas < 0), 0, 0x1111, axis=1).astype(order + "i2").tobytes()


def seg2(samples, *, order="<", code=4, shared=None, each=lambda row: {}, gap=" ", **keywords):
    blocks = []
    for row, values in enumerate(samples):
        usual = {"SAMPLE_INTERVAL": "0.00025", "SOURCE_LOCATION": "-1", "RECEIVER_LOCATION": 2 * row}
        strings = _strings(order, usual | keywords | each(row), gap)
        kind = {1: "i2", 2: "i4", 4: "f4", 5: "f8"}.get(code)
        data = np.asarray(values).astype(order + kind).tobytes() if kind else _twenty_bit(values, order)
        blocks.append(
            struct.pack(order + "HHIIB19x", 0x4422, 32 + len(strings), len(data), len(values), code) + strings + data
        )
    strings, count = _strings(order, shared or {}, gap), len(blocks)
    pointers = 32 + 4 * count + len(strings) + np.cumsum([0, *map(len, blocks[:-1])])
    start = struct.pack(order + "4H", 0x3A55, 1, 4 * count, count) + b"\1\0\0\1\n\0" + bytes(18)
    return start + pointers.astype(order + "u4").tobytes() + strings + b"".join(blocks)


def _ibm(values, order):
    fraction, power = np.frexp(abs(np.asarray(values, float)))
    exponent = -(-power // 4)
    words = (np.signbit(values).astype(np.int64) << 31) | (exponent.astype(np.int64) + 64) << 24
    words |= np.round(fraction * 2.0 ** (power - 4 * exponent + 24)).astype(np.int64)
    return np.where(fraction == 0, 0, words).astype(order + "u4").tobytes()


def _packed(size, order, fields, first_byte=1):
    header = bytearray(size)
    for byte, (kind, value) in fields.items():
        struct.pack_into(order + kind, header, byte - first_byte, value)
    return bytes(header)


def su(samples, *, order=">", code=5, microseconds=250, each=lambda row: {}):
    """`each` gives a trace's further header fields as {first byte: (struct code, value)}."""
    traces = []
    for row, values in enumerate(samples):
        usual = {1: ("i", row + 1), 9: ("i", 1), 13: ("i", row + 1), 73: ("i", -1), 81: ("i", 2 * row)}
        usual |= {115: ("H", len(values)), 117: ("H", microseconds)}
        kind = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1"}.get(code)
        data = np.asarray(values).astype(order + kind).tobytes() if kind else _ibm(values, order)
        traces.append(_packed(240, order, usual | each(row)) + data)
    return b"".join(traces)


def segy(samples, *, order=">", code=5, microseconds=250, binary=None, extended=b"", each=lambda row: {}):
    fields = {3217: ("H", microseconds), 3221: ("H", len(samples[0])), 3225: ("H", code), 3501: ("H", 0x0100)}
    traces = su(samples, order=order, code=code, microseconds=microseconds, each=each)
    return b" " * 3200 + _packed(400, order, fields | (binary or {}), 3201) + extended + traces
