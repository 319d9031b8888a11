import pytest

from scfsol.cli import main


@pytest.fixture
def scfsol(capsys):
    def run(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status
        return capsys.readouterr()

    return run
