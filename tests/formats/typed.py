"""One line, typed at random: in any layout, language, unit and spelling of numbers."""

from dataclasses import dataclass

import numpy as np

WORDS = {
    "shot": "Shot|Source|Shot point; Disparo|Fuente; Tiro|Fonte; Tir|Source; Schuss|Schusspunkt; Scoppio|Sorgente",
    "shot x": "Shot position|Source X|Shot location; Posición del disparo; Posição da fonte; Position du tir; "
    "Schussposition; Posizione dello scoppio",
    "receiver": "Geophone|Receiver; Geófono; Geofone; Géophone|Capteur; Geophon; Geofono|Ricevitore",
    "receiver x": "Geophone position|Receiver X; Posición del geófono; Posição do geofone; Position du géophone; "
    "Geophonposition; Posizione geofono",
    "distance": "Distance|Chainage|Position; Distancia|Progresiva; Distância; Distance|Abscisse; "
    "Entfernung|Profilmeter; Distanza|Progressiva",
    "offset": "Offset|Distance from shot; Distancia al disparo; Afastamento; Déport; Entfernung vom Schuss; Offset",
    "time": "Time|First break|Travel time|T; Tiempo|Tiempo de llegada; Tempo|Tempo de chegada; Temps|Temps d'arrivée; "
    "Laufzeit|Ersteinsatz; Tempo|Primo arrivo",
    "elevation": "Elevation|RL|Ground level; Cota|Elevación; Cota|Altitude; Altitude|Cote; Höhe|Geländehöhe; Quota",
    "forward": "Forward|Forward shot; Ida|Tiro directo; Tiro direto; Tir direct|Aller; Hinschuss; Andata|Diretto",
    "reverse": "Reverse|Reverse shot; Vuelta|Tiro inverso; Tiro reverso; Tir inverse|Retour; Rückschuss; Ritorno",
    "at": "at; en; em; à; bei; a",
    "number": "No.|Pick #|#; Nº; Nº; N°; Nr.; N°",
    "remark": "Notes; Observaciones; Observações; Remarques; Bemerkung; Note",
    "spacing": "Geophone spacing; Espaciamiento; Espaçamento; Espacement; Geophonabstand; Spaziatura",
    "easting": "Easting; Este; Leste; Est; Rechtswert; Est",
    "northing": "Northing; Norte; Norte; Nord; Hochwert; Nord",
}


@dataclass
class Typist:
    """A line of two layers, and one person's habits. Lengths are in `unit`, and times in `time_unit`."""

    seed: int

    def __post_init__(self):
        self.random = random = np.random.default_rng(self.seed)
        self.language, self.unit, self.time_unit = (
            random.integers(6),
            self.any("m", "m", "ft"),
            self.any("ms", "ms", "s"),
        )
        self.delimiter = self.any(",", ";", "\t", "   ")
        self.mark = "." if self.delimiter == "," else self.any(".", ",")
        self.metres, self.gap = {"m": 1, "ft": 0.3048}[self.unit], self.any(1, 2, 2.5, 5, 10)
        first = self.any(0, self.gap, self.gap, 100, 1200)
        self.x = first + self.gap * np.arange(self.any(6, 12, 24))
        lead, middle = self.gap * self.any(0.5, 1, 1, 4), self.x[len(self.x) // 2] - self.gap / 2
        self.shots = np.array([first - lead, *[middle] * self.any(0, 0, 1), self.x[-1] + lead * self.any(1, 1, 1, 3)])
        distance = abs(self.x - self.shots[:, None]) * self.metres
        soil, crossover = random.uniform(200, 700), random.uniform(4, 8) * self.gap * self.metres
        times = (np.minimum(distance, crossover) + np.maximum(distance - crossover, 0) / random.uniform(2, 6)) / soil
        self.times = (times * random.normal(1, 0.01, times.shape)).round(5)
        self.elevation = (self.any(3, 98, 1250) + np.cumsum(random.normal(0, 0.1 * self.gap, len(self.x)))).round(2)
        self._chosen, self._named = {}, False

    def any(self, *choices):
        return choices[self.random.integers(len(choices))]

    def word(self, meaning):
        return self._chosen.setdefault(meaning, self.any(*WORDS[meaning].split("; ")[self.language].split("|")))

    def length(self, meaning):
        """A heading. Feet are named at least once."""
        word = self.word(meaning)
        named = (self.unit == "ft" and not self._named) or self.any(True, True, False) or word == "Profilmeter"
        self._named |= named
        return self.any("{} ({})", "{} [{}]", "{}_{}").format(word, self.unit) if named else word

    def time(self, word=None):
        word = word or self.word("time")
        return self.any(f"{word} ({self.time_unit})", f"{word} [{self.time_unit}]", word)

    def number(self, value):
        return f"{value:.10g}".replace(".", self.mark)

    def times_of(self, shot):
        return self.times[shot] * {"ms": 1000, "s": 1}[self.time_unit]

    def shot_at(self, shot):
        self._named = True
        lead = self.any(
            f"{self.word('shot')} {self.word('at')}", self.word("shot"), f"{self.word('shot')} {shot + 1}: x ="
        )
        return f"{lead} {self.number(self.shots[shot])} {self.unit}"

    def text(self, rows):
        cells = [[cell if isinstance(cell, str) else self.number(cell) for cell in row] for row in rows]
        titles = self.any([], [], ["Quarry road", ""], ["Line 2 / 2026"])
        return "\n".join([*titles, *map(self.delimiter.join, cells), ""])

    def picks(self, layout):
        return self.text(layout(self))

    def truth(self):
        """Rows of shot x, receiver x and time, in metres and seconds."""
        shot, x = np.meshgrid(self.shots, self.x, indexing="ij")
        return np.column_stack([shot.ravel() * self.metres, x.ravel() * self.metres, self.times.ravel()])


def _each_pick(t):
    return [(shot, x, time) for i, shot in enumerate(t.shots) for x, time in zip(t.x, t.times_of(i), strict=True)]


def row_per_pick(t):
    header = [t.length(t.any("shot", "shot x")), t.length(t.any("receiver", "receiver x", "distance")), t.time()]
    rows = [header, *map(list, _each_pick(t))]
    if t.any(True, False):
        rows = [[*row, number or t.word("number")] for number, row in enumerate(rows)]
    order = t.random.permutation(len(rows[0]))
    remarks = [t.word("remark"), *(t.any("ok", "windy") for _ in rows[1:])]
    return [[*(row[i] for i in order), *[remark] * (t.seed % 2)] for row, remark in zip(rows, remarks, strict=True)]


def shot_typed_once(t):
    rows = [[shot if x == t.x[0] else "", x, time] for shot, x, time in _each_pick(t)]
    return [[t.length("shot x"), t.length("receiver x"), t.time()], *rows]


def with_offsets(t):
    signed = t.any(True, False)
    rows = [[shot, x - shot if signed else abs(x - shot), time] for shot, x, time in _each_pick(t)]
    return [[t.length("shot x"), t.length("offset"), t.time()], *rows]


def bare(t):
    order, t.unit, t.metres = t.any((0, 1, 2), (0, 1, 2), (1, 0, 2), (2, 0, 1)), "m", 1
    return [[row[i] for i in order] for row in _each_pick(t)]


def column_per_shot(t):
    header = [t.length(t.any("receiver x", "distance")), *map(t.shot_at, range(len(t.shots)))]
    header[1:] = t.any(header[1:], header[1:], list(t.shots)) if t.unit in header[0] or t.unit == "m" else header[1:]
    return [header, *zip(t.x, *map(t.times_of, range(len(t.shots))), strict=True)]


def across_the_page(t):
    return list(zip(*column_per_shot(t), strict=True))


def numbered_shots(t):
    header = [t.length("receiver x"), *(f"{t.word('shot')} {shot + 1}" for shot in range(len(t.shots)))]
    return [header, *zip(t.x, *map(t.times_of, range(len(t.shots))), strict=True)]


def forward_and_reverse(t):
    t.shots, t.times = t.shots[[0, -1]], t.times[[0, -1]]
    header = [t.length("distance"), t.time(t.word("forward")), t.time(t.word("reverse"))]
    places = [
        [f"{t.word(end)}: {t.number(x)} {t.unit}"] for end, x in zip(("forward", "reverse"), t.shots, strict=True)
    ]
    return [*t.any(places, []), header, *zip(t.x, t.times_of(0), t.times_of(1), strict=True)]


def block_per_shot(t):
    header, rows, repeated = [t.length("receiver x"), t.time()], [], t.any(True, False)
    for shot in range(len(t.shots)):
        rows += [[t.shot_at(shot)], *[header] * (repeated or not shot), *zip(t.x, t.times_of(shot), strict=True), []]
    return rows


def station_numbers(t):
    t.shots, t.x, first = t.shots - t.x[0], t.x - t.x[0], t.any(1, 101)
    rows = [[shot / t.gap + first, x / t.gap + first, time] for shot, x, time in _each_pick(t)]
    title = [f"{t.word('spacing')}: {t.number(t.gap)} {t.unit}"]
    return [*t.any([title], [title], []), [t.word("shot"), t.word("receiver"), t.time()], *rows]


def map_coordinates(t):
    t.shots, t.x, turn = t.shots - t.x[0], t.x - t.x[0], np.exp(1j * t.random.uniform(0, 7))
    header = [f"{t.word(owner)} {t.length(axis)}" for owner in ("shot", "receiver") for axis in ("easting", "northing")]
    points = [(5e5 + 4e6j + turn * shot, 5e5 + 4e6j + turn * x, time) for shot, x, time in _each_pick(t)]
    return [[*header, t.time()], *([a.real, a.imag, b.real, b.imag, time] for a, b, time in points)]


PICK_LAYOUTS = (
    *(row_per_pick, shot_typed_once, with_offsets, bare, column_per_shot, across_the_page, numbered_shots),
    *(forward_and_reverse, block_per_shot, station_numbers, map_coordinates),
)


def ground(t):
    """Distance and elevation in either order, perhaps numbered, as chainages or with their thousands marked."""
    rows = [[t.length("distance"), t.length("elevation")], *map(list, zip(t.x, t.elevation, strict=True))]
    digits = 2 if t.unit == "ft" else 3
    for row in rows[1:] if t.any(True, False, False) else ():
        row[0] = f"{int(row[0] // 10**digits)}+{row[0] % 10**digits:0{digits + 2}.1f}".replace(".", t.mark)
    for row in rows[1:] if t.delimiter == "," and t.any(True, False) else ():
        row[1] = f'"{row[1]:,.2f}"'
    if t.any(True, False):
        rows = [[number or t.word("number"), *row] for number, row in enumerate(rows)]
    return [row[::-1] for row in rows] if t.any(True, False) else rows
