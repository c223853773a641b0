"""The real settings, pointed at a scratch folder and a test database of this process's own."""

import atexit
import gc
import os
import shutil
import sys
import tempfile

# Without cached bytecode, each run and each command that a test starts would compile all the source again.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.set_threshold(50_000)

_scratch = tempfile.mkdtemp(prefix="vocledger-test-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["VOCLEDGER_DATA"] = _scratch
for _name in ("REDIS_URL", "EMAIL_URL", "SITE_URL", "SECRET_KEY", "VOCLEDGER_DEMO", "VOCLEDGER_DEBUG"):
    os.environ.pop(_name, None)
os.environ.setdefault("DATABASE_URL", os.environ.get("TEST_DATABASE_URL", ""))

from vocledger.settings import *  # noqa: E402, F403
from vocledger.settings import DATA_DIR, DATABASES  # noqa: E402

# Commands that tests start must not inherit the real database. Parallel test workers must.
os.environ["TEST_DATABASE_URL"] = os.environ.pop("DATABASE_URL")

_database = DATABASES["default"]
_on_sqlite = _database["ENGINE"].endswith("sqlite3")
_database["TEST"] = {
    "NAME": str(DATA_DIR / "test.sqlite3") if _on_sqlite else f"test_vocledger_{os.getpid()}"
}
_database["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise each test's client first lists every static file.
