"""Velocities in m/s that bound what a shallow survey can record."""

from mintrop.survey.picks import Wave

SOUND = 340.0
"""The speed of sound in air."""

SOUND_RANGE = (328.0, 352.0)
"""The speed of sound from frost to heat."""

FASTEST_ROCK = 7000.0
"""No rock near the surface carries P waves faster than this."""

P_RANGE, S_RANGE = (80.0, FASTEST_ROCK), (20.0, 4100.0)
"""The velocities of shallow ground, from peat and loose fill to fresh gabbro."""

VS30_DEPTH = 30.0
"""The depth in metres over which Vs30 is the time average."""


def implausible(velocity: float, wave: Wave) -> str:
    """What to say after a velocity that no shallow ground has; empty for one that some has."""
    slowest, fastest = P_RANGE if wave == Wave.P else S_RANGE
    if slowest <= velocity <= fastest:
        return ""
    fast = velocity > fastest
    causes = "the positions and their unit, and whether the picks are on noise or the refractor dips"
    return (
        f"{'faster' if fast else 'slower'} than {wave} waves in any shallow {'rock' if fast else 'soil'}. "
        f"Check {causes if fast else 'the positions, the time unit, the triggers and the wave type'}."
    )
