"""One module a page. Each has `PATH`, `layout` and `register`, and is listed in `tirek_dashboard.app`."""
