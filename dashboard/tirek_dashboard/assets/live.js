// The browser's half of live.py.
(() => {
  const PATIENCE_MS = 15000;
  const banner = document.getElementById("problem");
  let heardAt = Date.now();
  let refreshMs;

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
      if (update.refresh_ms && update.refresh_ms !== refreshMs) {
        refreshMs = update.refresh_ms;
        dash_clientside.set_props("tick", { interval: refreshMs });
      }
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

  // Moving between pages changes the address without loading Dash again.
  const open = (address) => {
    const isOtherPage = new URL(address, location).pathname !== location.pathname;
    history.pushState({}, "", address);
    dispatchEvent(new PopStateEvent("popstate"));
    if (!isOtherPage) return;
    scrollTo(0, 0);
    document.getElementById("content").focus({ preventScroll: true });
  };
  const refresh = () => dash_clientside.set_props("tick", { n_intervals: Date.now() });
  window.tirek = { ...window.tirek, open, refresh };

  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not(svg a)");
    const isPlain = !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!link || !isPlain || link.target || link.hasAttribute("download") || link.origin !== location.origin) return;
    if (link.hash || !/^\/($|alerts|rejected|setup|buildings\/[^.]*$)/.test(link.pathname)) return;
    event.preventDefault();
    open(link.href);
  });
})();
