"""A message that shows whether mail can be sent. It is not entered in the record."""

from earnotch.mail.letter import Letter, language_of
from earnotch.mail.posting import post_unrecorded
from earnotch.mail.smtp import NotDeliveredError, UncertainError
from earnotch.messages.errors import EarnotchError, UsageError
from earnotch.settings.mail import Recipient, name_and_address
from earnotch.settings.secrets import Secrets
from earnotch.settings.workspace import Workspace


def send_test(workspace: Workspace, email: str, secrets: Secrets) -> None:
    settings = workspace.settings
    if settings.mail is None:
        raise UsageError("earnotch.toml needs [mail] before anything can be mailed.")
    try:
        recipient = Recipient(email=name_and_address(email.strip())[1], audience="manager")
    except ValueError as error:
        raise UsageError(f"{error}.") from None
    t = language_of(recipient, settings)
    subject = t("{programme}: a test message", programme=settings.programme.name)
    letter = Letter("notice", "", recipient, [], subject, [t("earnotch can send mail. There is nothing to do.")])
    try:
        with workspace.lock("mail"):
            post_unrecorded(workspace, settings.mail, letter, secrets)
    except (NotDeliveredError, UncertainError) as error:
        raise EarnotchError(f"The test message was not delivered. {error}") from None
