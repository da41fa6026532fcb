from click.testing import CliRunner

from earnotch.api.accounts import Accounts
from earnotch.cli import main


def test_an_account_from_adding_to_removing(programme):
    def user(command, *words, typed=None):
        return CliRunner().invoke(main, ["user", command, str(programme.root), *words], input=typed)

    accounts, adding = Accounts(programme.root), ("Asha", "--role", "uploader", "--city", "Kota", "--password-stdin")
    assert [user("add", *adding, typed=typed).exit_code for typed in ("short\n", " pass word \n", "once more\n")] == [
        2,
        0,
        2,
    ]
    assert accounts.with_password("asha", " pass word ").cities == ("Kota",)
    token = user("token", "Asha").output.removesuffix("\n")
    assert accounts.holder(token, "token").role == "uploader"
    assert user("list").output == "Asha: uploader; Kota; tokens: 1\n"
    user("revoke", "Asha")
    user("password", "Asha", "--password-stdin", typed="another one")
    assert (accounts.holder(token, "token"), accounts.with_password("Asha", " pass word ")) == (None, None)
    assert [user(command, "Asha").exit_code for command in ("remove", "token")] == [0, 2]
    assert user("add", "robot", "--role", "viewer").exit_code == 0
    assert accounts.with_password("robot", "") is None
