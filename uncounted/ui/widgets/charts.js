// Buttons that save each chart on the page for a slide: with its title, large, and on white.
const INK = "#0b141c", RULE = "#d3dbe3";

function titleOf(chart) {
  const before = [...document.querySelectorAll(".stMain :is(h1, h3)")].filter(
    (heading) => heading.compareDocumentPosition(chart) & Node.DOCUMENT_POSITION_FOLLOWING,
  );
  return before.at(-1).innerText.trim();
}

function forSlide(chart, title) {
  const layout = JSON.parse(JSON.stringify(chart.layout));
  const font = { size: 18, color: INK, family: "sans-serif" };
  for (const name of Object.keys(layout).filter((each) => /^[xy]axis/.test(each))) {
    Object.assign(layout[name], { tickfont: font, gridcolor: RULE });
    layout[name].title = { ...layout[name].title, font };
  }
  for (const each of layout.annotations ?? []) each.font = { ...font, ...each.font, size: 18 };
  const text = title.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return {
    data: chart.data,
    layout: {
      ...layout,
      font,
      title: { text, font: { ...font, size: 30 }, x: 0.03, xanchor: "left", y: 0.95 },
      margin: { l: 90, r: 50, t: 120, b: 80 },
      paper_bgcolor: "#fff",
      plot_bgcolor: "#fff",
    },
  };
}

export default function ({ parentElement }) {
  const list = parentElement.querySelector("div");
  list.replaceChildren();
  const charts = [...document.querySelectorAll(".stMain .js-plotly-plot")];
  const titles = charts.map(titleOf);
  charts.forEach((chart, at) => {
    const same = titles.slice(0, at).filter((each) => each === titles[at]).length;
    const row = list.appendChild(document.createElement("p"));
    const name = titles[at] + (same ? ` (${same + 1})` : "");
    row.appendChild(document.createElement("span")).textContent = name;
    for (const format of ["svg", "png"]) {
      const button = row.appendChild(document.createElement("button"));
      button.textContent = format.toUpperCase();
      button.ariaLabel = `Save as ${format.toUpperCase()}: ${name}`;
      const filename = name.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "");
      const size = { width: 1280, height: Math.max(720, chart.layout.height), scale: format === "png" ? 1.5 : 1 };
      button.onclick = async () => {
        // Plotly's own download clicks on the page, which would close Share.
        const href = await window.Plotly.toImage(forSlide(chart, titles[at]), { format, ...size });
        Object.assign(document.createElement("a"), { href, download: `${filename}.${format}` }).click();
      };
    }
  });
}
