"""Requests made up from the OpenAPI description, sound and unsound, get the answers that it promises."""

import subprocess
import sys

import pytest

from compliance.results.verify import verify

# Most requests that fit the description name no line of this plant, and are rightly refused.
_NOT_CHECKED = "positive_data_acceptance"


@pytest.mark.slow
def test_schemathesis_finds_no_fault(live_server, transactional_db, api, plant, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    api.send(
        "usage", {"date": "2025-03-04", "line": "Line 1", "material": "Hot 12", "quantity": 1, "unit": "gal"}
    )
    words = [
        sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()",
        "run", f"{live_server.url}/api/v1/openapi.json", "--header", f"Authorization: Bearer {api.token}",
        "--checks=all", f"--exclude-checks={_NOT_CHECKED}", "--phases=examples,fuzzing",
        "--max-examples=15", "--seed=2127", "--generation-database=none", "--suppress-health-check=all",
        "--request-timeout=120", "--no-color",
    ]  # fmt: skip
    ended = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert ended.returncode == 0 and "Tested: 29" in ended.stdout, ended.stdout + ended.stderr
    assert len(api.items("records?kind=usage")) > 1  # The description's example was stored.
    assert not verify(plant).findings
