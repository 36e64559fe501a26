"""Reading the formats in which a count says how many lines of numbers follow."""

import re
from pathlib import Path

from mintrop.formats.tables.cells import MOST_ROWS
from mintrop.formats.tables.numerals import Spelling, is_number
from mintrop.formats.tables.text import read_text, split_lines
from mintrop.survey.errors import MintropError

_PLAIN = Spelling()


def words_of(line: str) -> list[str]:
    """Split at spaces, tabs and semicolons; at commas only where they cannot be decimal commas."""
    words = [word.strip(',"') for word in re.split(r"[\s;]+", line)]
    if "." in line or (len(list(filter(None, words))) == 1 and ";" not in line):
        words = [part.strip('"') for word in words for part in word.split(",")]
    return [word for word in words if word]


def numeric_lines(text: str) -> list[list[str]]:
    """The words of each line that starts with a number, without its comment."""
    lines = (words_of(line.partition("#")[0]) for line in split_lines(text))
    return [words for words in lines if words and is_number(words[0])]


class CountedLines:
    """The lines of a file, taken one at a time. Empty lines are passed over, and `#` starts a comment."""

    def __init__(self, path: Path) -> None:
        text = read_text(path)
        lines = split_lines(text.value)
        if len(lines) > MOST_ROWS + 1:
            raise MintropError(f"{path.name} is beyond the limit of {MOST_ROWS:,} lines.")
        self.name = path.name
        self.notes = list(text.notes)
        self.line = 0  # the number of the last line taken
        self._unfinished_line = len(lines) if lines[-1].strip() else None
        self._rows: list[tuple[int, list[str], list[str]]] = []
        comments: list[str] = []
        for number, line in enumerate(lines, 1):
            data, _, comment = line.partition("#")
            if words := words_of(data):
                self._rows.append((number, words, comments))
                comments = []
            elif comment:
                comments.append(comment)
        self._rows.reverse()

    def __len__(self) -> int:
        return len(self._rows)

    def fault(self, cause: str) -> MintropError:
        """An error that names the file and the last line taken."""
        return MintropError(f"{self.name}, line {self.line}: {cause}.")

    def peek(self) -> list[str]:
        """The words of the next line; none at the end."""
        return self._rows[-1][1] if self._rows else []

    def comments(self) -> list[str]:
        """The comment lines just above the next line."""
        return self._rows[-1][2] if self._rows else []

    def words(self) -> list[str]:
        """Take the next line."""
        if not self._rows:
            raise self.fault("the file ends here, too early; it is cut short, or a count is wrong")
        self.line, words, _ = self._rows.pop()
        return words

    def skip_title(self) -> None:
        """Pass over lines that do not start with a number."""
        while self._rows and not is_number(self.peek()[0]):
            self.words()

    def numbers(self, count: int, what: str, skip: int = 0) -> list[float]:
        """Take a line that has `count` numbers, which are `what` it should hold, after `skip` words."""
        words = self.words()[skip:]
        if len(words) < count:
            raise self.fault(f"expected {count} values ({what}) and found {len(words)}")
        try:
            return [_PLAIN.value(word) for word in words[:count]]
        except ValueError as error:
            raise self.fault(f"{error} (expected {what})") from None

    def count(self, value: float, what: str) -> int:
        """`value` from the last line as a count of `what`."""
        if value < 0 or value % 1:
            raise self.fault(f"{value:g} is not a number of {what}")
        return int(value)

    def drop_unfinished_line(self, *, unless_words: int | None = None) -> None:
        """Forget a last line that lacks its ending and so may have lost digits, unless it has this many words."""
        if self._rows and self._rows[0][0] == self._unfinished_line and len(self._rows[0][1]) != unless_words:
            del self._rows[0]
