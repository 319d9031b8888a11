// An x-y plot in SVG.
//
// A series is {style, points, line, foreign}. `style` counts through the colours and markers, and is −1 for
// grey. A point is {x, y, title, open, lower, upper}. A line breaks where it has no value, and has a band
// where it has both bounds. Foreign points are crosses.

// Okabe and Ito's colour-blind-safe palette, as in the figures. With five markers, 35 styles differ.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const MARKERS = [
  "M-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0",
  "M-3.6,-3.6h7.2v7.2h-7.2z",
  "M0,-4.8l4.8,8.4h-9.6z",
  "M0,-5l5,5l-5,5l-5,-5z",
  "M0,4.8l4.8,-8.4h-9.6z",
];
const MARGIN = { left: 78, right: 14, top: 10, bottom: 44 };
const CROSS = "M-3,-3l6,6m0,-6l-6,6";
const colourOf = (style) => COLOURS[style % COLOURS.length] ?? "#8b96a3";

function marker(style, x, y, { open, title } = {}, foreign = false) {
  const shape = {
    d: foreign ? CROSS : MARKERS[style % MARKERS.length],
    transform: `translate(${x.toFixed(1)},${y.toFixed(1)})`,
  };
  const paint = { stroke: colourOf(style), "stroke-width": 1.4, fill: open ? "#fff" : colourOf(style) };
  return svg("path", { class: foreign ? "foreign" : "marker", ...shape, ...paint }, title && svg("title", {}, title));
}

function legend(labels) {
  const key = (style) => svg("svg", { width: 14, height: 14, "aria-hidden": true }, marker(style, 7, 7));
  return html(
    "ul",
    { class: "legend" },
    labels.map((label, style) => html("li", {}, key(style), label)),
  );
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function linearTicks(low, high) {
  const rough = (high - low) / 7;
  const decade = 10 ** Math.floor(Math.log10(rough));
  return multiples(low, high, decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough));
}

/** From the logarithms of the limits. */
function logTicks(low, high) {
  if (high - low < 1) return linearTicks(10 ** low, 10 ** high);
  if (high - low > 3) return multiples(low, high, Math.ceil((high - low) / 7)).map((power) => 10 ** power);
  const ticks = multiples(low - 1, high, 1).flatMap((power) =>
    [1, 2, 5].map((factor) => factor * 10 ** power),
  );
  return ticks.filter((tick) => tick >= 10 ** low && tick <= 10 ** high);
}

function scale(values, log, start, end) {
  const transform = log ? Math.log10 : (value) => value;
  const known = values
    .map(transform)
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const [least, most] = known.length ? [known[0], known.at(-1)] : [0, 1];
  const pad = most - least > 1e-5 * Math.abs(most) ? 0.05 * (most - least) : 0.05 * Math.abs(most) || 1;
  const [low, high] = [least - pad, most + pad];
  // Clamped, since browsers drop a path whose coordinates are huge.
  const share = (value) => Math.max(-20, Math.min(20, (transform(value) - low) / (high - low)));
  return {
    place: (value) => start + (end - start) * share(value),
    ticks: (log ? logTicks : linearTicks)(low, high),
  };
}

function axes(x, y, box, options) {
  const text = (at, anchor, label) => svg("text", { ...at, "text-anchor": anchor }, label);
  const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  const bottom = box.y + box.height;
  const small = y.ticks.some((tick) => tick && Math.abs(tick) < 1e-3);
  return [
    x.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${x.place(tick)},${box.y}V${bottom}` }),
      text({ x: x.place(tick), y: bottom + 17 }, "middle", significant(tick, 6)),
    ]),
    y.ticks.map((tick) => [
      svg("path", { class: tick === 0 ? "frame" : "grid", d: `M${box.x},${y.place(tick)}h${box.width}` }),
      text(
        { x: box.x - 6, y: y.place(tick) + 4 },
        "end",
        small && tick ? exponential(tick, 6) : significant(tick, 6),
      ),
    ]),
    svg("rect", { class: "frame", ...box }),
    text({ x: middle.x, y: bottom + 37 }, "middle", options.xLabel),
    text({ transform: `translate(12,${middle.y}) rotate(-90)` }, "middle", options.yLabel),
  ];
}

/** `options` is {width, xLabel, yLabel, logY, caption, yIncludes}. */
function plot(series, options) {
  const { width, logY } = options;
  const height = Math.max(280, Math.round(0.66 * width));
  const box = {
    x: MARGIN.left,
    y: MARGIN.top,
    width: width - MARGIN.left - MARGIN.right,
    height: height - MARGIN.top - MARGIN.bottom,
  };
  const drawable = (point) => Number.isFinite(point.x) && Number.isFinite(point.y) && (!logY || point.y > 0);
  const pointsOf = (lines) =>
    series.filter((one) => !!one.line === lines).flatMap((one) => one.points.filter(drawable));
  const marked = pointsOf(false);
  // The markers set the scale. A curve may stretch it a little, but a wild one must not flatten them.
  const heights = marked.map((point) => point.y).sort((a, b) => a - b);
  const near = pointsOf(true)
    .flatMap((point) => [point.y, point.lower, point.upper])
    .filter((value) => value > heights[0] / 2 && value < heights.at(-1) * 2);
  const x = scale(
    marked.map((point) => point.x),
    false,
    box.x,
    box.x + box.width,
  );
  const shown = [...heights, ...near, ...(options.yIncludes ?? [])];
  const y = scale(shown, logY, box.y + box.height, box.y);

  function curve({ points, style }) {
    const steps = points.map((point, i) => {
      if (!drawable(point)) return "";
      return `${i && drawable(points[i - 1]) ? "L" : "M"}${x.place(point.x).toFixed(1)},${y.place(point.y).toFixed(1)}`;
    });
    return svg("path", {
      class: "curve",
      d: steps.join(""),
      fill: "none",
      stroke: colourOf(style),
      "stroke-width": 1.7,
    });
  }

  function band({ points, style }) {
    const bounded = points.filter((point) => point.lower > 0 && point.upper > 0);
    const edge = (bound) => bounded.map((point) => [x.place(point.x), y.place(point[bound])]);
    // A lone point's band has no area, so its outline shows it.
    const paint = { fill: colourOf(style), stroke: colourOf(style), "stroke-width": bounded.length > 1 ? 0 : 9 };
    const outline = [...edge("lower"), ...edge("upper").reverse()].flat().map((value) => value.toFixed(1));
    return bounded.length > 0 && svg("polygon", { class: "band", points: outline.join(" "), ...paint });
  }

  const lines = series.filter((one) => one.line);
  const markers = ({ points, style, foreign }) =>
    points.filter(drawable).map((point) => marker(style, x.place(point.x), y.place(point.y), point, foreign));
  const clipped = { ...box, viewBox: `${box.x} ${box.y} ${box.width} ${box.height}` };
  const picture = svg(
    "svg",
    {
      class: "plot",
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": `${options.yLabel} against ${options.xLabel}`,
    },
    axes(x, y, box, options),
    svg("svg", clipped, lines.map(band), lines.map(curve)),
    series.filter((one) => !one.line).map(markers),
  );
  return html("figure", {}, picture, html("figcaption", {}, options.caption));
}
