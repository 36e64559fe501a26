"""Messages about errors and exports, and the parts of other messages."""

from mintrop.messages.english.entry import Wording

WORDINGS = {
    "medium_out_of_range": Wording("The P velocity of the {medium} must lie between {least} and {most}."),
    "of_source": Wording("From {source}: {doubt}"),
    "no_font": Wording("No installed font has the letters {letters}.", "Install one, such as Noto Sans, for them."),
    "further_cautions": Wording("The report gives {count} lesser doubts."),
    "no_tables": Wording("The report has no tables, so there is no workbook to write.", "Write it as PDF or for Word."),
    "part_missing": Wording("“{part}” is missing. {cause}"),
    "nothing_to_report": Wording("{line} has no section to report. {cause}"),
    "left_to_right": Wording(
        "The PDF sets every script from left to right.", "For Arabic or Hebrew, write it for Word."
    ),
    "no_truetype_font": Wording(
        "No installed TrueType font has the letters {letters}.", "Install one, or write the report for Word."
    ),
    "unchecked": Wording("The line could not be checked, through a fault in Mintrop: {error}"),
    "not_interpreted": Wording("These picks could not be interpreted, through a fault in Mintrop: {error}"),
    "saved_dismissal": Wording("{text}"),
    "picks_first": Wording("", "Mend the picks first."),
    "triggers_first": Wording("", "Mend the triggers first."),
    "positions_first": Wording("", "Mend the positions first."),
    "text": Wording("{facts}", "{advice}"),
}
