"""One module a page, found by being here.

Each has `PATH`, in which `{id}` stands for a building and `{number}` for a whole number, and `layout(view)`.
It may have `ACTIONS`, its forms' handlers by name; `REFRESH_S`, if it must be fresher than the others; and
`add_routes(server, api)` for downloads of its own.
"""
