"""The kinds of number that a message holds. Each is in metres and seconds, and is converted when it is worded."""


class Position(float):
    """A place along the line, or an elevation, in metres."""


class Length(float):
    """A depth or a distance in metres."""


class Speed(float):
    """A velocity in m/s."""


class Duration(float):
    """A time in seconds."""


class Ordinal(int):
    """The number of a layer, a trace or a file's line. A plain `int` is a count."""
