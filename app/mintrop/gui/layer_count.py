"""The control for the number of layers, which two panels show."""

from mintrop.gui.session import Session
from mintrop.gui.widgets.controls import Choice
from mintrop.layered.model.layers import MOST_LAYERS
from mintrop.project.edits.picks import set_layer_count


def layer_count_choice(session: Session) -> Choice:
    """The control for the number of layers."""

    def options() -> dict[str, int | None]:
        found = session.results.analysis if session.project.settings.layer_count is None else None
        return {f"Auto ({found.count})" if found else "Auto": None} | {str(n): n for n in range(2, MOST_LAYERS + 1)}

    return Choice(
        options,
        lambda: session.project.settings.layer_count,
        lambda count: session.edit("Set the number of layers", lambda project: set_layer_count(project, count)),
    )
