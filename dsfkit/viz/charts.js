// Lays a live chart over each figure's picture. The chart runs in a sandboxed
// frame, out of reach of the notebook's module loader and unable to reach the
// network. Where scripts do not run, the picture stays.
function showCharts(library) {
  for (const figure of document.querySelectorAll(".dsfkit-figure[data-option]:not([data-state])")) {
    figure.dataset.state = "loading";
    const frame = document.createElement("iframe");
    const picture = figure.querySelector("img");
    frame.title = picture.alt;
    frame.sandbox = "allow-scripts";
    frame.style.cssText = "position:absolute;inset:0;width:100%;height:100%;margin:0;border:0;color-scheme:light";
    const args = JSON.stringify([library, figure.dataset.option]).replaceAll("<", "\\u003c");
    frame.srcdoc = `<!doctype html>
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
      <body style="margin:0;overflow:hidden"><div style="width:100vw;height:100vh"></div>
      <script>(${drawChart})(...${args})<\/script>`;
    addEventListener("message", (event) => {
      if (event.source !== frame.contentWindow) return;
      if (event.data === "drawn") {
        picture.style.visibility = "hidden";
        figure.dataset.state = "drawn";
      } else {
        figure.dataset.frame = event.data.frame;
      }
    });
    figure.append(frame);
  }
}

// Runs inside the frame, so it may use nothing else in this file.
async function drawChart(library, optionText) {
  const packed = new Blob([Uint8Array.from(atob(library), (c) => c.charCodeAt(0))]);
  const script = document.createElement("script");
  script.textContent = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.head.append(script);

  const option = JSON.parse(optionText);
  // A string from a formatter would be read as HTML.
  option.tooltip.formatter = (hovered) => {
    const tip = document.createElement("div");
    tip.style.whiteSpace = "pre-wrap";
    tip.textContent = [...new Set([hovered].flat().map((point) => point.data?.tip).filter(Boolean))].join("\n");
    return tip.textContent ? tip : "";
  };
  const box = document.querySelector("div");
  let chart;
  // A frame can start with no width, and a chart made then would stay blank.
  const draw = () => {
    if (box.clientWidth === 0) return;
    if (chart) return chart.resize();
    chart = echarts.init(box);
    chart.setOption(option);
    chart.on("timelinechanged", (moved) => parent.postMessage({ frame: moved.currentIndex }, "*"));
    parent.postMessage("drawn", "*");
  };
  draw();
  new ResizeObserver(draw).observe(box);
}
