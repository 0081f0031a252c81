"""How visitors prove who they are."""

from dashboard.server.login.method import Login
from dashboard.server.login.routes import ROUTES
from dashboard.server.login.secret import cookie_secret

__all__ = ["ROUTES", "Login", "cookie_secret"]
