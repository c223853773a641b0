"""Turns the environment into settings, and refuses values that would be unsafe or useless."""

import ipaddress
import os
import secrets
import socket
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

_STORE_NAME = "vocledger.sqlite3"
_SMTP_OVER_TLS_PORT = 465
# The thresholds of Django's own deployment check.
_KEY_LENGTH = 50
_KEY_VARIETY = 5
# An import holds SQLite's one write lock while it stores. Others wait for it rather than fail.
_SQLITE_WAIT_SECONDS = 120


def text(name: str, default: str = "") -> str:
    """Return an environment variable. A blank one counts as unset, since compose files pass on blanks."""
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int) -> int:
    given = text(name, str(default))
    if not given.isdecimal() or int(given) == 0:
        raise ImproperlyConfigured(f"{name} is {given!r}. Give a whole number above 0, such as {default}.")
    return int(given)


def data_folder() -> Path:
    given = text("VOCLEDGER_DATA")
    if given:
        return Path(given).expanduser().resolve()
    return platformdirs.user_data_path("vocledger", appauthor=False)


def prepared(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from error
    return folder


def secret_key(folder: Path) -> str:
    given = text("SECRET_KEY")
    key = given or _stored_key(folder / "secret-key")
    if len(key) < _KEY_LENGTH or len(set(key)) < _KEY_VARIETY or key.startswith("django-insecure-"):
        source = "SECRET_KEY" if given else folder / "secret-key"
        raise ImproperlyConfigured(
            f"{source} is too weak. Give at least {_KEY_LENGTH} random characters, "
            "or remove it and a key is generated."
        )
    return key


def _stored_key(path: Path) -> str:
    try:
        _create_once(path, lambda draft: draft.write_text(secrets.token_urlsafe(48), encoding="utf-8"))
        return path.read_text(encoding="utf-8").strip()
    except OSError as error:
        raise _unwritable(path.parent, error) from error


def _create_once(path: Path, write: Callable[[Path], object]) -> None:
    """Create a file if it is absent. Of processes that start together one wins, and none sees half a file."""
    if path.exists():
        return
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}")
    try:
        draft.touch(mode=0o600)
        write(draft)
        try:
            os.link(draft, path)
        except OSError:  # Another process won, or this file system has no hard links.
            if not path.exists():
                draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _unwritable(folder: Path, error: Exception) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"The data folder {folder} cannot be used ({error}). "
        "Set VOCLEDGER_DATA to a folder that this user can write to."
    )


def database(folder: Path) -> dict[str, Any]:
    url = text("DATABASE_URL")
    if not url:
        return _sqlite(str(_store(folder / _STORE_NAME)))
    scheme = url.partition("://")[0]
    if scheme not in ("postgres", "postgresql", "sqlite"):
        raise ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host/database.")
    try:
        given = environ.Env.db_url_config(url)
    except ValueError as error:
        raise ImproperlyConfigured(
            "DATABASE_URL cannot be read. Check its port, and percent-encode punctuation in its password."
        ) from error
    return _sqlite(given["NAME"]) if scheme == "sqlite" else _postgresql(given)


def sqlite_path() -> Path | None:
    """Where the SQLite store is or would be, without making it. None if another database is used."""
    url = text("DATABASE_URL")
    if not url:
        return data_folder() / _STORE_NAME
    return Path(database(data_folder())["NAME"]) if url.startswith("sqlite:") else None


def _store(path: Path) -> Path:
    """Create the SQLite file if it is absent, already in WAL mode.

    If two connections switched to that mode at once, one would fail without waiting.
    """
    try:
        _create_once(path, _write_empty_store)
    except (OSError, sqlite3.Error) as error:
        raise _unwritable(path.parent, error) from error
    return path


def _write_empty_store(path: Path) -> None:
    with closing(sqlite3.connect(path)) as store:
        store.execute("PRAGMA journal_mode=WAL")


def _postgresql(given: dict[str, Any]) -> dict[str, Any]:
    options = {"connect_timeout": 5, **given.get("OPTIONS", {})}
    return {"CONN_MAX_AGE": 60, **given, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}


def _sqlite(name: str) -> dict[str, Any]:
    options = {
        "transaction_mode": "IMMEDIATE",
        "timeout": _SQLITE_WAIT_SECONDS,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": options}


def site_url() -> str:
    url = text("SITE_URL", "http://127.0.0.1:8000").rstrip("/")
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and not parts.path:
            return parts.geturl()  # With its scheme in lower case, which is how the settings tell TLS.
    raise ImproperlyConfigured(
        f"SITE_URL is {url!r}. Give the site's address with no path, such as https://voc.example.com."
    )


def allowed_hosts(url: str) -> list[str]:
    """Return the host names that the site answers to. Loopback is always one, for health checks."""
    host = urlsplit(url).hostname or ""
    others = text("ALLOWED_HOSTS").replace(",", " ").split()
    return [f"[{host}]" if ":" in host else host, "localhost", "127.0.0.1", "[::1]", *others]


def mail() -> dict[str, Any]:
    """Django's EMAIL_* settings. Without a server, mail goes nowhere."""
    url = text("EMAIL_URL")
    if not url:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    try:
        given: dict[str, Any] = environ.Env.email_url_config(url)
    except (ImproperlyConfigured, ValueError) as error:
        raise ImproperlyConfigured("EMAIL_URL must look like smtp+tls://user:password@host:587.") from error
    if given["EMAIL_BACKEND"] == "django.core.mail.backends.smtp.EmailBackend":
        given["EMAIL_BACKEND"] = "vocledger.mail.backend.PatientBackend"
    if given["EMAIL_PORT"] == _SMTP_OVER_TLS_PORT or given.get("EMAIL_USE_SSL"):
        # This port speaks TLS from the first byte. A client that waits for a greeting there would hang.
        port = given["EMAIL_PORT"] or _SMTP_OVER_TLS_PORT
        given |= {"EMAIL_PORT": port, "EMAIL_USE_SSL": True, "EMAIL_USE_TLS": False}
    return {name: value for name, value in given.items() if name.startswith("EMAIL_") and value is not None}


def sender(url: str) -> str:
    """EMAIL_FROM, or else the address that a mail server is most likely to accept. `url` is the site's."""
    host, login = urlsplit(url).hostname or "", unquote(urlsplit(text("EMAIL_URL")).username or "")
    if "." in host and not _is_ip_address(host):
        return text("EMAIL_FROM", f"vocledger@{host}")
    return text("EMAIL_FROM", login if "@" in login else f"vocledger@{socket.gethostname()}")


def _is_ip_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def redis_url() -> str:
    """Return REDIS_URL, with the checking of certificates turned on.

    Celery checks no certificate of a rediss:// server unless the URL asks for it, so add that.
    """
    url = text("REDIS_URL")
    given = parse_qs(url.partition("?")[2])
    if not url.lower().startswith("rediss://") or "ssl_cert_reqs" in given:
        return url
    checks = "ssl_cert_reqs=required" + ("" if "ssl_check_hostname" in given else "&ssl_check_hostname=true")
    return f"{url}{'&' if '?' in url else '?'}{checks}"
