// Lays a live chart over each figure's picture. The chart runs in a sandboxed
// frame, out of reach of the notebook's module loader and unable to reach the
// network. Where scripts do not run, the picture stays.
function showCharts(library) {
  for (const figure of document.querySelectorAll(".dsfkit-figure[data-stage]:not([data-state])")) {
    figure.dataset.state = "loading";
    const frame = document.createElement("iframe");
    const picture = figure.querySelector("img");
    frame.title = picture.alt;
    frame.sandbox = "allow-scripts";
    frame.style.cssText = "position:absolute;inset:0;width:100%;height:100%;margin:0;border:0;color-scheme:light;opacity:0";
    const args = JSON.stringify([library, figure.dataset.stage]).replaceAll("<", "\\u003c");
    frame.srcdoc = `<!doctype html>
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
      <body style="margin:0;overflow:hidden;background:#fff;color:#333;font:13px sans-serif">
      <script>(${drawStage})(...${args})<\/script>`;
    addEventListener("message", (event) => {
      if (event.source !== frame.contentWindow) return;
      if (event.data === "drawn") {
        frame.style.opacity = 1;
        picture.style.visibility = "hidden";
        figure.dataset.state = "drawn";
      } else {
        Object.assign(figure.dataset, { frame: event.data.frame, links: event.data.links });
      }
    });
    figure.append(frame);
  }
}

// Runs inside the frame, so it may use nothing else in this file.
async function drawStage(library, stageText) {
  const packed = new Blob([Uint8Array.from(atob(library), (c) => c.charCodeAt(0))]);
  const script = document.createElement("script");
  script.textContent = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.head.append(script);

  const { width, height, panels, frames, start } = JSON.parse(stageText);
  const add = (owner, tag, style) => owner.appendChild(Object.assign(document.createElement(tag), { style: "position:absolute;" + style }));
  // The stage keeps its size and is scaled as the picture is, so labels never crowd,
  // and a frame that starts with no width is not left blank.
  const stage = add(document.body, "div", `width:${width}px;height:${height}px;transform-origin:0 0`);
  const fit = () => (stage.style.transform = `scale(${innerWidth / width || 1})`);
  addEventListener("resize", fit);
  fit();

  // A string from a formatter would be read as HTML.
  const tooltip = (hovered) => {
    const tip = document.createElement("div");
    tip.style.whiteSpace = "pre-wrap";
    tip.textContent = [...new Set([hovered].flat().map((point) => point.data?.tip).filter(Boolean))].join("\n");
    return tip.textContent ? tip : "";
  };
  const withLinks = (graph, links) => ({ series: [{ data: [...graph.data, ...links.flatMap((link) => link.weight ?? [])], links }] });
  const charts = panels.map(({ x, y, width, height, option, isUsers }) => {
    const chart = echarts.init(add(stage, "div", `left:${x}px;top:${y}px`), null, { width, height });
    if (isUsers) {
      // Tooltips on the canvas hold no markup.
      chart.setOption({ ...option, tooltip: { ...option.tooltip, renderMode: "richText" } });
      return chart;
    }
    Object.assign(option.tooltip, { formatter: tooltip, confine: true });
    for (const { axisLabel } of [option.xAxis ?? [], option.yAxis ?? []].flat()) {
      const labels = axisLabel?.labels;
      if (labels) axisLabel.formatter = (value) => labels[axisLabel.customValues.indexOf(value)];
    }
    chart.setOption(option);
    if (option.series[0].type === "graph") chart.setOption(withLinks(option.series[0], option.series[0].links));
    return chart;
  });

  if (frames) {
    const heading = add(stage, "div", "bottom:28px;width:100%;text-align:center;white-space:pre");
    const slider = add(stage, "input", "bottom:6px;left:20px;width:calc(100% - 40px);margin:0;accent-color:#0072b2");
    Object.assign(slider, { type: "range", max: frames.length - 1, ariaLabel: "Position" });
    const show = (index) => {
      const frame = frames[(slider.value = index)];
      const report = { frame: index };
      slider.ariaValueText = heading.textContent = frame.heading;
      panels.forEach(({ option }, k) => {
        const [first, last] = [option.series[0], option.series.at(-1)];
        if (frame.updates) {
          charts[k].setOption(frame.updates[k]);
        } else if (first.type === "graph") {
          const links = frame.links.flatMap(([from, to]) => first.links.slice(from, to));
          charts[k].setOption(withLinks(first, links));
          report.links = links.length;
        } else {
          last.markLine.data = [{ xAxis: frame.x }];
          charts[k].setOption({ series: option.series });
        }
      });
      parent.postMessage(report, "*");
    };
    slider.oninput = () => show(slider.valueAsNumber);
    for (const chart of charts.filter((_, k) => frames[0].x !== undefined && panels[k].option.xAxis)) {
      const pick = ({ offsetX, event }) => {
        const x = chart.convertFromPixel({ xAxisIndex: 0 }, offsetX);
        const gaps = frames.map((frame) => Math.abs(frame.x - x));
        if (event.buttons === 1) show(gaps.indexOf(Math.min(...gaps)));
      };
      chart.getZr().on("mousedown", pick).on("mousemove", pick);
    }
    show(start);
  }
  parent.postMessage("drawn", "*");
}
