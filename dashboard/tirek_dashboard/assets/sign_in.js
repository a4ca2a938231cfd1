// Dash only logs a callback that is refused. When the session has ended, go to the sign-in page.
(() => {
  const send = window.fetch;
  window.fetch = async (...request) => {
    const reply = await send(...request);
    if (reply.status === 401) {
      location.assign("/sign-in?" + new URLSearchParams({ next: location.pathname + location.search }));
    }
    return reply;
  };
})();
