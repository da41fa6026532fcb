"""Who may come in: accounts, and the keys that stand for them. Only hashes of passwords and keys are kept."""

import hashlib
import json
import os
import secrets
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from filelock import FileLock

from earnotch.messages.errors import EarnotchError, UsageError

FOLDER = "accounts"
ROLES = ("viewer", "uploader", "manager")
"""Each may do all that those before it may."""
SHORTEST_PASSWORD = 8
LONGEST_NAME = 64
Purpose = Literal["session", "token", "invitation"]
LIFE_SECONDS: dict[Purpose, int | None] = {"session": 12 * 3600, "invitation": 7 * 24 * 3600, "token": None}
_VERSION = 1
HASHER = PasswordHasher()
_HASHING = threading.Semaphore(2)
"""Each hash takes 64 MB."""


@dataclass(frozen=True)
class Account:
    """With no `cities` it covers every city. With no `password_hash` it can use only tokens."""

    name: str
    role: str
    cities: tuple[str, ...] | None = None
    password_hash: str | None = field(default=None, repr=False)

    def may_act_as(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


@dataclass(frozen=True)
class _Key:
    owner: str
    purpose: Purpose
    expires: float | None

    @property
    def is_live(self) -> bool:
        return self.expires is None or time.time() < self.expires


@dataclass
class _Book:
    accounts: dict[str, Account]
    keys: dict[str, _Key]

    def named(self, name: str) -> Account:
        if folded(name) not in self.accounts:
            raise UsageError(f'There is no account "{name}".')
        return self.accounts[folded(name)]

    def drop_keys(self, name: str, *purposes: Purpose) -> None:
        owner = folded(self.named(name).name)
        self.keys = {
            hashed: key for hashed, key in self.keys.items() if key.owner != owner or key.purpose not in purposes
        }


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Accounts:
    """The file is read at each call, so a change made from the command line counts at once."""

    def __init__(self, root: Path) -> None:
        self._path = root / FOLDER / "accounts.json"

    def everyone(self) -> list[Account]:
        return list(self._read().accounts.values())

    def find(self, name: str) -> Account | None:
        return self._read().accounts.get(folded(name))

    def has_manager(self) -> bool:
        return any(account.role == "manager" for account in self.everyone())

    def add(self, name: str, role: str, cities: tuple[str, ...] | None = None, password: str | None = None) -> Account:
        name = " ".join(name.split())
        if not 0 < len(name) <= LONGEST_NAME or any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
            raise UsageError(f"A name has 1 to {LONGEST_NAME} letters, digits or signs.")
        account = Account(name, role, cities, None if password is None else _hashed(password))
        with self._changing() as book:
            if folded(name) in book.accounts:
                raise UsageError(f'There is already an account "{name}".')
            book.accounts[folded(name)] = account
        return account

    def remove(self, name: str) -> None:
        with self._changing() as book:
            book.drop_keys(name, *LIFE_SECONDS)
            del book.accounts[folded(name)]

    def set_password(self, name: str, password: str) -> None:
        """It ends the account's sessions and invitations."""
        hashed = _hashed(password)
        with self._changing() as book:
            book.accounts[folded(name)] = replace(book.named(name), password_hash=hashed)
            book.drop_keys(name, "session", "invitation")

    def with_password(self, name: str, password: str) -> Account | None:
        """An unknown name takes as long as a wrong password."""
        account = self.find(name)
        try:
            with _HASHING:
                HASHER.verify((account and account.password_hash) or _decoy(), password)
        except (VerificationError, InvalidHashError):
            return None
        return account

    def issue(self, name: str, purpose: Purpose) -> str:
        secret, life = secrets.token_hex(24), LIFE_SECONDS[purpose]
        with self._changing() as book:
            book.keys[_digest(secret)] = _Key(folded(book.named(name).name), purpose, life and time.time() + life)
        return secret

    def holder(self, secret: str, purpose: Purpose) -> Account | None:
        book = self._read()
        key = book.keys.get(_digest(secret))
        return book.accounts.get(key.owner) if key and key.purpose == purpose and key.is_live else None

    def end(self, secret: str) -> None:
        with self._changing() as book:
            book.keys.pop(_digest(secret), None)

    def revoke_tokens(self, name: str) -> None:
        with self._changing() as book:
            book.drop_keys(name, "token")

    def tokens_of(self, name: str) -> int:
        return sum((key.owner, key.purpose) == (folded(name), "token") for key in self._read().keys.values())

    def _read(self) -> _Book:
        try:
            document = json.loads(self._path.read_bytes())
            if document["version"] > _VERSION:
                raise EarnotchError(f"{self._path} was written by a newer earnotch. Upgrade earnotch to open it.")
            accounts = [
                Account(**one | {"cities": one["cities"] and tuple(one["cities"])}) for one in document["accounts"]
            ]
            keys = {digest: _Key(**key) for digest, key in document["keys"].items()}
        except FileNotFoundError:
            return _Book({}, {})
        except (ValueError, KeyError, TypeError):
            raise EarnotchError(f"{FOLDER}/{self._path.name} is damaged. Restore it from a backup.") from None
        return _Book({folded(account.name): account for account in accounts}, keys)

    @contextmanager
    def _changing(self) -> Iterator[_Book]:
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(self._path.with_name(".lock")):
            book = self._read()
            yield book
            keys = {digest: asdict(key) for digest, key in book.keys.items() if key.is_live}
            document = {"version": _VERSION, "accounts": list(map(asdict, book.accounts.values())), "keys": keys}
            draft = self._path.with_name(".draft")
            draft.touch(mode=0o600)
            with draft.open("w", encoding="utf-8") as file:
                json.dump(document, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise UsageError(f"A password needs at least {SHORTEST_PASSWORD} characters.")
    with _HASHING:
        return HASHER.hash(password)


@cache
def _decoy() -> str:
    return HASHER.hash(secrets.token_hex())


def _digest(secret: str) -> str:
    """Keys are random and long, so a quick hash is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()
