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

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError

FOLDER = "accounts"
ROLES = ("viewer", "uploader", "manager")
"""Each may do all that those before it may."""
_SHORTEST_PASSWORD = 8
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
class _Contents:
    accounts: dict[str, Account]
    keys: dict[str, _Key]

    def named(self, name: str) -> Account:
        if folded(name) not in self.accounts:
            raise UsageError(Message("commands.no_account", name=name))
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
        if role not in ROLES:
            raise UsageError(Message("accounts.no_role"))
        account = Account(checked_name(name), role, cities, None if password is None else _hashed(password))
        with self._changing() as stored:
            if folded(name) in stored.accounts:
                raise UsageError(Message("accounts.name_taken", name=account.name))
            stored.accounts[folded(name)] = account
        return account

    def remove(self, name: str) -> None:
        with self._changing() as stored:
            stored.drop_keys(name, *LIFE_SECONDS)
            del stored.accounts[folded(name)]

    def set_password(self, name: str, password: str) -> None:
        """It ends the account's sessions and invitations."""
        hashed = _hashed(password)
        with self._changing() as stored:
            stored.accounts[folded(name)] = replace(stored.named(name), password_hash=hashed)
            stored.drop_keys(name, "session", "invitation")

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
        with self._changing() as stored:
            stored.keys[_digest(secret)] = _Key(folded(stored.named(name).name), purpose, life and time.time() + life)
        return secret

    def holder(self, secret: str, purpose: Purpose) -> Account | None:
        stored = self._read()
        key = stored.keys.get(_digest(secret))
        return stored.accounts.get(key.owner) if key and key.purpose == purpose and key.is_live else None

    def end(self, secret: str) -> None:
        with self._changing() as stored:
            stored.keys.pop(_digest(secret), None)

    def revoke_tokens(self, name: str) -> None:
        with self._changing() as stored:
            stored.drop_keys(name, "token")

    def tokens_of(self, name: str) -> int:
        return sum((key.owner, key.purpose) == (folded(name), "token") for key in self._read().keys.values())

    def _read(self) -> _Contents:
        try:
            document = json.loads(self._path.read_bytes())
            if document["version"] > _VERSION:
                raise EarnotchError(Message("accounts.newer", file=self._path))
            accounts = [
                Account(**one | {"cities": one["cities"] and tuple(one["cities"])}) for one in document["accounts"]
            ]
            keys = {digest: _Key(**key) for digest, key in document["keys"].items()}
        except FileNotFoundError:
            return _Contents({}, {})
        except (ValueError, KeyError, TypeError):
            raise EarnotchError(Message("accounts.damaged", file=f"{FOLDER}/{self._path.name}")) from None
        return _Contents({folded(account.name): account for account in accounts}, keys)

    @contextmanager
    def _changing(self) -> Iterator[_Contents]:
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(self._path.with_name(".lock")):
            stored = self._read()
            yield stored
            keys = {digest: asdict(key) for digest, key in stored.keys.items() if key.is_live}
            document = {"version": _VERSION, "accounts": list(map(asdict, stored.accounts.values())), "keys": keys}
            draft = self._path.with_name(".draft")
            draft.touch(mode=0o600)
            with draft.open("w", encoding="utf-8") as file:
                json.dump(document, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)


def checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    if not 0 < len(name) <= LONGEST_NAME or any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
        raise UsageError(Message("accounts.bad_name", most=LONGEST_NAME))
    return name


def require_long_enough(password: str) -> None:
    if len(password) < _SHORTEST_PASSWORD:
        raise UsageError(Message("accounts.short_password", least=_SHORTEST_PASSWORD))


def _hashed(password: str) -> str:
    require_long_enough(password)
    with _HASHING:
        return HASHER.hash(password)


@cache
def _decoy() -> str:
    return HASHER.hash(secrets.token_hex())


def _digest(secret: str) -> str:
    """Keys are random and long, so a quick hash is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()
