"""Plotly figures, as pure functions from result values. Each gives None when there is nothing to draw."""
