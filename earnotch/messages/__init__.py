"""What a person reads. Code raises and stores a `Message`, and whoever shows it chooses the words."""

from earnotch.messages.message import Message, as_written, listed, quoted, sentences

__all__ = ["Message", "as_written", "listed", "quoted", "sentences"]
