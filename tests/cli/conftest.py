import json
from types import SimpleNamespace

import pytest

from mintrop.cli import main


@pytest.fixture
def run(capsys):
    """Runs the command, and returns its status, its output (parsed, with --json) and its messages."""

    def command(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            main([str(word) for word in words])
        out, err = capsys.readouterr()
        assert (ended.value.code or 0) == status, err
        return SimpleNamespace(out=json.loads(out) if "--json" in words and not status else out, err=err)

    return command
