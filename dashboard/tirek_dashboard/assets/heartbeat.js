// Marks the page as disconnected when the server stops answering, which the server itself cannot report.
(() => {
  const PATIENCE_MS = 20000;
  let lastBeat;
  let heardAt = Date.now();
  setInterval(() => {
    const beat = document.getElementById("problem")?.dataset.heartbeat;
    if (beat !== lastBeat) {
      lastBeat = beat;
      heardAt = Date.now();
    }
    document.documentElement.toggleAttribute("data-disconnected", Date.now() - heardAt > PATIENCE_MS);
  }, 1000);
})();
