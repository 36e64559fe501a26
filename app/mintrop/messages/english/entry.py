"""How one kind of message is worded."""

from enum import IntEnum
from typing import NamedTuple


class Severity(IntEnum):
    """The worst first."""

    SERIOUS = 0  # the result is wrong, or there is none
    WARNING = 1  # the result may be wrong
    NOTE = 2  # something was guessed, left out or not yet done

    def __str__(self) -> str:
        return self.name.lower()


class Wording(NamedTuple):
    """The `facts` for any reader, the `advice` for the interpreter, and what a `client` reads if not the facts.

    Each is a template for `str.format`, in which a quantity brings its own unit. These forms are added:

    {x:1}             a position to at most so many decimals
    {count:pick}      "1 pick" or "3 picks"
    {count:is|are}    the word for one, or for several
    {lines:line}      ordinals, as "lines 1 to 3, 7"
    {items:sentences} a list joined as sentences, as `lines` or as `clauses`; otherwise it is joined by commas

    `remedy` names the window's command that mends it. A `routine` one is allowed for in the result, so it does not
    change how that is read.
    """

    facts: str
    advice: str = ""
    client: str = ""
    severity: Severity = Severity.WARNING
    remedy: str = ""
    routine: bool = False
