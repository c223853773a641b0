"""A self-signed TLS certificate for a test's own server."""

import subprocess

from tests import needs


def self_signed(folder):
    """The paths of a certificate for 127.0.0.1, and of its key."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
    more = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([needs.program("openssl"), *words.split(), *more], check=True, capture_output=True)
    return certificate, key
