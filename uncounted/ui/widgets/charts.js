// Buttons that save each chart on the page for a slide: with its title, large, and on white.
const INK = "#0b141c", RULE = "#d3dbe3";

// While a chart is being redrawn, the page briefly holds the old one too.
function chartWith(key) {
  return [...document.querySelectorAll(`.stMain .st-key-${key} .js-plotly-plot`)].at(-1);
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

async function save(key, title, format) {
  const chart = chartWith(key);
  const size = { width: 1280, height: Math.max(720, chart.layout.height), scale: format === "png" ? 1.5 : 1 };
  const filename = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  // Plotly's own download clicks on the page, which would close Share.
  const href = await window.Plotly.toImage(forSlide(chart, title), { format, ...size });
  Object.assign(document.createElement("a"), { href, download: `${filename}.${format}` }).click();
}

// `data.charts` holds each chart's key and title.
export default function ({ parentElement, data }) {
  const list = parentElement.querySelector("ul");
  list.replaceChildren();
  for (const [key, title] of data.charts) {
    const row = list.appendChild(document.createElement("li"));
    row.appendChild(document.createElement("span")).textContent = title;
    for (const format of ["svg", "png"]) {
      const button = row.appendChild(document.createElement("button"));
      button.textContent = format.toUpperCase();
      button.ariaLabel = `Save as ${format.toUpperCase()}: ${title}`;
      button.onclick = () => save(key, title, format);
    }
  }
}
