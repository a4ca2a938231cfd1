const figures = JSON.parse(document.getElementById("figures").textContent);
const drawn = Object.entries(figures).map(([name, figure]) =>
  Plotly.newPlot(`plot-${name}`, figure.data, figure.layout, { displayModeBar: false, showTips: false }),
);
Promise.all(drawn).then(() => (document.body.dataset.drawn = drawn.length));
