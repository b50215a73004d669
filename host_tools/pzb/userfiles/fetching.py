"""Downloads, and the folder in which they are kept."""

import http.client
import os
import ssl
import urllib.error
import urllib.request
from pathlib import Path

import platformdirs
import truststore

from pzb.language import _


class FetchError(Exception):
    """Its text is the cause. The caller knows the mend."""


def cache_folder() -> Path:
    return Path(os.environ.get("PZB_CACHE") or platformdirs.user_cache_dir("pzb"))


def fetch(url: str, limit_bytes: int) -> bytes:
    try:
        # The system's certificates: python.org's Python for macOS comes with none of its own.
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        with urllib.request.urlopen(url, timeout=20, context=context) as response:
            return bytes(response.read(limit_bytes))
    except (OSError, http.client.HTTPException) as error:
        cause = error.reason if type(error) is urllib.error.URLError else error
        if isinstance(cause, ssl.SSLCertVerificationError):
            raise FetchError(
                _("this computer does not trust the server's certificate; check its date and its proxy")
            ) from None
        raise FetchError(str(cause)) from None
