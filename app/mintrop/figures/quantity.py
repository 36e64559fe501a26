"""How numbers in metres and seconds are shown."""

from enum import Enum

from mintrop.survey.units import MS, Units


class Quantity(Enum):
    """What a number measures. A `PLAIN` one is shown as it is."""

    PLAIN = ""
    LENGTH = "{}"
    AREA = "{}²"
    VOLUME = "{}³"
    SPEED = "{}/s"
    TIME = "ms"

    def unit(self, units: Units) -> str:
        """The unit, as labels write it."""
        return self.value.format(units)

    def size(self, units: Units) -> float:
        """One unit, in metres and seconds."""
        sizes = {
            Quantity.PLAIN: 1.0,
            Quantity.TIME: MS,
            Quantity.AREA: units.metres**2,
            Quantity.VOLUME: units.metres**3,
        }
        return sizes.get(self, units.metres)

    def label(self, name: str, units: Units) -> str:
        """Such as "Time (ms)"."""
        return f"{name} ({self.unit(units)})" if self.value else name

    def heading(self, name: str, units: Units) -> str:
        """A column's name in a file, such as "time_ms"."""
        words = (
            f"{name} {self.unit(units)}".lower()
            .replace("²", "2")
            .replace("³", "3")
            .replace("±", "error")
            .replace("%", "percent")
        )
        return "_".join("".join(letter if letter.isalnum() else " " for letter in words).split())

    def text(self, value: float, units: Units, decimals: int | None = None) -> str:
        """A value with its unit, by default to the usual number of decimals."""
        usual = {Quantity.SPEED: ".0f", Quantity.PLAIN: ".4g", Quantity.AREA: ".0f"}.get(self, ".2f")
        return f"{value / self.size(units):{usual if decimals is None else f'.{decimals}f'}} {self.unit(units)}".strip()
