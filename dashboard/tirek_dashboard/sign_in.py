"""Signing in. The dashboard has no rights of its own: it keeps the visitor's token in a cookie."""

import re
from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request
from werkzeug import Response

from tirek_dashboard.api import Api, ApiError, SignInError

COOKIE = "tirek_token"
_COOKIE_LIFE_S = 30 * 24 * 3600
_LOCAL_PATH = re.compile(r"(/[A-Za-z0-9_-]+)+")


def visitors_token() -> str | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return (token if scheme.lower() == "bearer" else request.cookies.get(COOKIE, "")).strip() or None


def sign_in_url(return_to: str) -> str:
    return f"/sign-in?{urlencode({'next': return_to})}" if _LOCAL_PATH.fullmatch(return_to) else "/sign-in"


def send_to_sign_in(return_to: str = "/") -> Response:
    response = redirect(sign_in_url(return_to), 303)
    response.delete_cookie(COOKIE)
    return response


def sign_in_routes(api: Api) -> Blueprint:
    routes = Blueprint("sign_in", __name__)

    @routes.get("/sign-in")
    def form() -> str:
        return render_template("sign_in.html")

    @routes.post("/sign-in")
    def sign_in() -> Response:
        if request.headers.get("Sec-Fetch-Site") == "cross-site":
            return _refusal("That form came from another site. Paste your token here.", 403)
        token = request.form.get("token", "").strip()
        try:
            api.check_access(token)
        except SignInError:
            return _refusal("That token was not accepted. Check that you copied all of it.", 401)
        except ApiError as error:
            return _refusal(str(error), 502)
        return _admission(token, request.args.get("next", "/"))

    @routes.route("/sign-out", methods=["GET", "POST"])
    def sign_out() -> Response:
        return send_to_sign_in()

    return routes


def _refusal(problem: str, status: int) -> Response:
    return Response(render_template("sign_in.html", problem=problem), status, mimetype="text/html")


def _admission(token: str, return_to: str) -> Response:
    response = redirect(return_to if _LOCAL_PATH.fullmatch(return_to) else "/", 303)
    response.set_cookie(
        COOKIE, token, max_age=_COOKIE_LIFE_S, httponly=True, samesite="Lax", secure=request.is_secure
    )
    return response
