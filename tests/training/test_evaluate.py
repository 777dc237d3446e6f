import click
from click.testing import CliRunner

from training.commands.evaluate import command
from training.datasets import Split


def test_with_no_part_named_every_part_scores_the_test_people(monkeypatch):
    context, splits = click.Context(command), []
    names = command.list_commands(context)
    for name in names:
        part = command.get_command(context, name)
        monkeypatch.setattr(part, "callback", lambda split, **_: splits.append(split))

    assert CliRunner().invoke(command).exit_code == 0

    assert [split is Split.TEST for split in splits] == [True] * len(names)
