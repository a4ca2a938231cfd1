// The browser's half of live.py.
(() => {
  const PATIENCE_MS = 15000;
  const banner = document.getElementById("problem");
  let heardAt = Date.now();

  const report = (problem) => {
    if (banner.textContent !== problem) banner.textContent = problem;
  };

  // The server cannot itself report that it has stopped answering.
  setInterval(() => Date.now() - heardAt > PATIENCE_MS && report(banner.dataset.disconnected), 1000);

  const nameThePage = () => {
    const names = [".tabs [aria-current]", "h1"].map((place) => document.querySelector(place)?.firstChild?.textContent);
    const title = [...names.filter(Boolean), "Tirek"].join(" · ");
    if (document.title !== title) document.title = title;
    const place = location.pathname.startsWith("/alerts") ? "/alerts" : "/";
    for (const link of document.querySelectorAll(".masthead nav a")) {
      link.ariaCurrent = link.pathname === place ? "page" : null;
    }
  };

  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.tirek = {
    apply(update) {
      if (!update) return;
      if (update.leave) location.assign(update.leave);
      heardAt = Date.now();
      report(update.problem ?? "");
      for (const [id, properties] of update.patches ?? []) dash_clientside.set_props(id, properties);
      setTimeout(nameThePage, 50);
    },

    noteZoom(_, zooms) {
      const before = zooms?.[location.pathname] ?? {};
      const spans = {};
      for (const { id, value } of dash_clientside.callback_context.inputs_list[0]) {
        if (!value) continue;
        const keys = Object.keys(value).filter((key) => key.startsWith("xaxis"));
        const ends = keys.filter((key) => key.includes(".range")).flatMap((key) => value[key]);
        const span = keys.length ? ends.slice(0, 2) : before[id.long];
        if (span?.length === 2) spans[id.long] = span;
      }
      if (JSON.stringify(spans) !== JSON.stringify(before)) {
        dash_clientside.set_props("zooms", { data: { [location.pathname]: spans } });
      }
    },
  };

  // Links between pages change the address without loading Dash again.
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    const isPlain = !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!link || !isPlain || link.target || link.hasAttribute("download") || link.origin !== location.origin) return;
    if (link.hash || !/^\/($|alerts|setup|buildings\/[^.]*$)/.test(link.pathname)) return;
    event.preventDefault();
    if (link.pathname !== location.pathname) scrollTo(0, 0);
    history.pushState({}, "", link.href);
    dispatchEvent(new PopStateEvent("popstate"));
  });
})();
