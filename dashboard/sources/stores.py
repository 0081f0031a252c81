"""Addresses in an S3 store, and the requests that list and read its objects."""

import configparser
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePath, PurePosixPath
from typing import Any

import pyarrow as pa
from pyarrow import fs

from dashboard.model.errors import UserError
from dashboard.sources.limits import STORE_SECONDS

_SCHEME = re.compile(r"s3a?:/+", re.IGNORECASE)  # a `Path` keeps only one of the slashes
_ATTEMPTS = 2
_REFUSALS = (
    "ACCESS_DENIED|INVALID_ACCESS_KEY_ID|SIGNATURE_DOES_NOT_MATCH|ExpiredToken|status 40[13]"
)
_COMPLAINTS = {
    "HTTP status 301|PermanentRedirect|AuthorizationHeaderMalformed": (
        "the bucket is in another region. Set AWS_REGION to its own."
    ),
    "NETWORK_CONNECTION|REQUEST_TIMEOUT": (
        "the store cannot be reached, or does not answer in time. Check AWS_ENDPOINT_URL and the "
        f"network. If it is only slow, raise {STORE_SECONDS.variable}."
    ),
    "NO_SUCH_BUCKET": "no such bucket. Check its name, and AWS_ENDPOINT_URL.",
}


class RefusedError(UserError):
    def __init__(self) -> None:
        super().__init__(
            "the store refused access. Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, "
            "or AWS_PROFILE, and that they may list and read it."
        )


class ChangedError(UserError):
    """What was read may be partly old and partly new."""

    def __init__(self) -> None:
        super().__init__("was changed while it was read. Try again.")


@dataclass(frozen=True)
class Address:
    """An object or a prefix, which is named as a `Path` is. `key` starts with the bucket."""

    key: PurePosixPath

    def __str__(self) -> str:
        return f"s3://{self.key}"

    def __truediv__(self, inner: PurePath | str) -> "Address":
        return Address(self.key / PurePath(inner).as_posix())

    @property
    def name(self) -> str:
        return self.key.name

    @property
    def parents(self) -> list["Address"]:
        return [Address(each) for each in self.key.parents[:-1]]

    def absolute(self) -> "Address":
        return self

    def is_dir(self) -> bool:
        with _store() as store:
            found = store.get_file_info(str(self.key)).type
            if found == fs.FileType.NotFound:
                if store.get_file_info(self.key.parts[0]).type == fs.FileType.NotFound:
                    raise UserError(_COMPLAINTS["NO_SUCH_BUCKET"])
                raise FileNotFoundError(self)
        return found == fs.FileType.Directory

    def objects(self) -> dict[Path, tuple[int, int]]:
        """All under this prefix, each with its time in nanoseconds and its size."""
        with _store() as store:
            found = store.get_file_info(fs.FileSelector(str(self.key), True, recursive=True))
        files = (each for each in found if each.is_file)
        return {Path(f.path.removeprefix(f"{self.key}/")): (f.mtime_ns, f.size) for f in files}

    def version(self) -> tuple[int, bytes]:
        """The object's time in nanoseconds, and its `tag_of`."""
        with _store() as store, store.open_input_file(str(self.key)) as file:
            written = pa.scalar(file.metadata()["Last-Modified"].decode())
            return written.cast(pa.timestamp("ns", "UTC")).value, tag_of(file)

    @contextmanager
    def opened(self) -> Iterator[pa.NativeFile]:
        """Each read is a request of its own, so the object is checked to be the same afterwards."""
        with _store() as store, store.open_input_file(str(self.key)) as file:
            tag = tag_of(file)
            try:
                yield file
            except (OSError, pa.ArrowException, UnicodeError) as error:
                if "NETWORK_CONNECTION" in str(error) or self.version()[1] == tag:
                    raise
                raise ChangedError from None
        if self.version()[1] != tag:
            raise ChangedError


def address_in(text: str) -> Address | None:
    """None for a local path. A refusal does not repeat the text, which may hold a secret."""
    if not (scheme := _SCHEME.match(text)):
        return None
    key = PurePosixPath(text[scheme.end() :])
    if "?" in text or (key.parts and re.search("[:@]", key.parts[0])):
        raise UserError(
            "an address in a store cannot hold credentials or options. Write s3://bucket/key, and "
            "set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_ENDPOINT_URL in the environment."
        )
    if not key.parts or not re.fullmatch(r"[\w.-]+", key.parts[0]) or ".." in key.parts:
        raise UserError("this is no address in a store. Write s3://bucket/key.")
    return Address(key)


def tag_of(file: pa.NativeFile) -> bytes:
    """Differs for each content of an object. A file on disk has none."""
    return file.metadata().get("ETag", b"")


@contextmanager
def _store() -> Iterator[Any]:
    """Failures are put in our own words, since a store's may quote the credentials."""
    settings = frozenset(each for each in os.environ.items() if each[0].startswith("AWS_"))
    try:
        yield _client(settings, STORE_SECONDS.value)
    except OSError as error:
        said = str(error)
        if re.search("Path does not exist|NO_SUCH_KEY", said):
            raise FileNotFoundError from None
        if "AWS Error" not in said:
            raise
        if re.search(_REFUSALS, said):
            raise RefusedError from None
        known = (words for sign, words in _COMPLAINTS.items() if re.search(sign, said))
        code = re.search(r"AWS Error ([\w ()]+?) during", said)
        unknown = f"the store failed with {code[1] if code else 'an error'}. See its log."
        raise UserError(next(known, unknown)) from None


@lru_cache(maxsize=1)
def _client(settings: frozenset[tuple[str, str]], seconds: int) -> Any:
    """The AWS library finds the credentials, and renews those that expire."""
    endpoint, region = _whereabouts(dict(settings))
    return fs.S3FileSystem(
        endpoint_override=endpoint,
        region=region,
        connect_timeout=seconds,
        request_timeout=seconds,
        retry_strategy=fs.AwsStandardS3RetryStrategy(max_attempts=_ATTEMPTS),
    )


def _whereabouts(given: dict[str, str]) -> tuple[str | None, str | None]:
    """The endpoint and the region. Left to itself, Arrow would always ask Amazon."""
    profiles = configparser.RawConfigParser(strict=False)
    with suppress(configparser.Error, UnicodeError):
        profiles.read(os.path.expanduser(given.get("AWS_CONFIG_FILE", "~/.aws/config")))  # noqa: PTH111
    name = given.get("AWS_PROFILE") or "default"
    section = name if name == "default" and name in profiles else f"profile {name}"
    profile = dict(profiles[section]) if section in profiles else {}
    endpoint = given.get("AWS_ENDPOINT_URL_S3") or given.get("AWS_ENDPOINT_URL")
    region = given.get("AWS_REGION") or given.get("AWS_DEFAULT_REGION")
    return endpoint or profile.get("endpoint_url"), region or profile.get("region")
