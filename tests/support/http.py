"""A browser without the browser: cookies and CSRF over real HTTP."""

import httpx2

from tests.support.matches import session_of

_CSRF = "c" * 32


class Session(httpx2.Client):
    def __init__(self, server, user=None):
        super().__init__(base_url=server.url, follow_redirects=True, timeout=60, trust_env=False, verify=False)
        self.cookies.set("csrftoken", _CSRF, "127.0.0.1")
        self.headers["X-CSRFToken"] = _CSRF
        if user:
            self.cookies.set("sessionid", session_of(user), "127.0.0.1")

    def post(self, url, data=None, **options):
        return super().post(url, data=data, **options)
