// One system's points, curves and residuals, with the controls that choose what is drawn.

const PRESSURE_UNITS = { MPa: 1, bar: 10, psi: 1e6 / 6894.757 };

/** Each with the points on it, from the coldest. */
function isothermsOf(points) {
  const isotherms = [...groupBy(points, "isotherm_id")].map(([id, rows]) => ({
    id,
    points: rows,
    temperature: mean(rows.map((row) => row.temperature_K)),
  }));
  return isotherms.sort((a, b) => Math.round(1e6 * (a.temperature - b.temperature)));
}

const pointsAlong = (row, x, y) => (row ? row[x].map((value, i) => ({ x: value, y: row[y][i] })) : []);
const deviation = (calculated, given) => (calculated == null ? null : 100 * (calculated / given - 1));
const inUnit = (points, axis, unit) =>
  points.map((point) => ({
    ...point,
    [axis]: point[axis] == null ? null : point[axis] * PRESSURE_UNITS[unit],
  }));

function solubilityPlots(system, data, isotherms, { model, unit, log }, width) {
  const find = (rows = [], isotherm) =>
    rows.find((row) => row.model === model && row.isotherm_id === isotherm.id);
  const given = system.origin === "measured" ? "measured" : "reconstructed";
  const bands = (data.bands ?? []).filter((row) => row.model === model);
  // A scan in T at one pressure has a single band, which runs along T.
  const isobar = data.bands?.some((row) => distinct(row.temperature_K).length > 1);
  const along = isobar ? "temperature_K" : "pressure_MPa";
  const placed = (points) => (isobar ? points : inUnit(points, "x", unit));
  const values = isotherms.flatMap((isotherm, style) => {
    const points = isotherm.points.map((row) => ({
      x: row[along],
      y: row.mole_fraction,
      open: Boolean(row.flags),
      title: `Row ${row.row}: ${precise(row.temperature_K)} K, ${precise(row.pressure_MPa)} MPa, y = ${precise(row.mole_fraction)} ${row.flags}`,
    }));
    const band = find(bands, isotherm);
    const row = band ?? (isobar ? null : find(data.curves, isotherm));
    const curve = pointsAlong(row, along, "calculated").map((point, i) => ({
      ...point,
      lower: band?.lower[i],
      upper: band?.upper[i],
    }));
    return [
      { style, points: placed(points) },
      { style, points: placed(curve), line: true },
    ];
  });
  const others = (data.others ?? []).map((row) => ({
    style: isotherms.findIndex((isotherm) => isotherm.id === row.isotherm_id),
    foreign: true,
    points: placed(
      pointsAlong(row, along, "mole_fraction").map((point, i) => ({
        ...point,
        title: `${row.source}: ${precise(row.temperature_K[i])} K, ${precise(row.pressure_MPa[i])} MPa`,
      })),
    ),
  }));
  const residuals = isotherms.map((isotherm, style) => {
    const row = find(data.predictions, isotherm);
    const points = pointsAlong(row, "pressure_MPa", "calculated").map(({ x, y }, i) => {
      const error = deviation(y, row.mole_fraction[i]);
      return { x, y: error, title: `${precise(x)} MPa: ${fixed(error)} %` };
    });
    return { style, points: inUnit(points, "x", unit) };
  });
  const common = { width, xLabel: `Pressure, ${unit}` };
  const doubted = data.points.some((row) => row.flags) ? " A check doubts the open ones." : "";
  const lines = values.some((one) => one.line && one.points.length) ? ` Lines are ${model}.` : "";
  const banded = bands.some((row) => row.lower.some(Boolean))
    ? ` Bands should hold ${100 * settings.level} % of new measurements.`
    : "";
  const theirs = others.length ? " Crosses are other laboratories', and grey at other conditions." : "";
  const markers = given === "measured" ? "measurements" : "reconstructed (model output), not measured";
  return [
    plot([...others, ...values], {
      ...common,
      ...(isobar && { xLabel: "Temperature, K" }),
      yLabel: "Solubility, mole fraction",
      logY: log,
      caption: `Markers are ${markers}.${doubted}${lines}${banded}${theirs}`,
    }),
    residualPlot(residuals, {
      ...common,
      caption: `Residuals of ${model}: calculated / ${given} solubility − 1.`,
    }),
  ];
}

/** Solubility and the enhancement factor against a cosolvent's concentration, at a few T and P. */
function concentrationPlots(system, data, width) {
  const seriesIn = (unitOf) =>
    data.concentrations.flatMap((row, style) => {
      const unit = unitOf(row);
      const scaled = (y) => (y == null ? null : y / unit);
      const near = data.points.filter(
        (point) =>
          Math.abs(point.temperature_K - row.temperature_K[0]) <= 0.6 &&
          Math.abs(point.pressure_MPa / row.pressure_MPa[0] - 1) <= 0.03,
      );
      const curve = row.cosolvent_mole_fraction.map((fraction, i) => ({
        x: 100 * fraction,
        y: scaled(row.calculated[i]),
        lower: scaled(row.lower[i]),
        upper: scaled(row.upper[i]),
      }));
      const points = near.map((point) => ({
        x: 100 * point.cosolvent_mole_fraction,
        y: scaled(point.mole_fraction),
        title: `Row ${point.row}`,
      }));
      return [
        { style, points },
        { style, points: curve, line: true },
      ];
    });
  const { model, enhancement_factor: factors } = data.concentrations[0];
  const common = { width, xLabel: `${system.cosolvent}, mol %`, logY: true };
  const caption = `Lines are ${model}, and the bands should hold ${100 * settings.level} % of new measurements.`;
  return [
    plot(
      seriesIn(() => 1),
      { ...common, yLabel: "Solubility, mole fraction", caption },
    ),
    factors[0] == null
      ? html("div", {}, note("There is no enhancement factor: this fit has no point in the pure solvent."))
      : plot(
          seriesIn((row) => row.calculated[0]),
          { ...common, yLabel: "Enhancement factor", caption: "The solubility divided by the fitted solubility in the pure solvent." },
        ),
  ];
}

function vlePlots(system, data, isotherms, { model, unit, log }, width) {
  const find = (isotherm) =>
    data.vle_predictions?.find((row) => vleModel(row) === model && row.isotherm_id === isotherm.id);
  const values = isotherms.flatMap((isotherm, style) => {
    const points = ["x1", "y1"].flatMap((phase) =>
      isotherm.points.map((row) => ({
        x: row[phase],
        y: row.pressure_MPa,
        open: phase === "y1",
        title: `Row ${row.row}: ${precise(row.temperature_K)} K, ${precise(row.pressure_MPa)} MPa, ${phase} = ${precise(row[phase])}`,
      })),
    );
    const row = find(isotherm);
    const order = row ? [...row.x1.keys()].sort((a, b) => row.x1[a] - row.x1[b]) : [];
    const branch = (phase) => order.map((i) => ({ x: row[phase][i], y: row.calculated_pressure_MPa[i] }));
    const lines = ["x1", "calculated_y1"].map((phase) => ({
      style,
      points: inUnit(branch(phase), "y", unit),
      line: true,
    }));
    return [{ style, points: inUnit(points, "y", unit) }, ...lines];
  });
  const residuals = isotherms.map((isotherm, style) => {
    const row = find(isotherm);
    const pressures = pointsAlong(row, "x1", "calculated_pressure_MPa");
    return { style, points: pressures.map(({ x, y }, i) => ({ x, y: deviation(y, row.pressure_MPa[i]) })) };
  });
  const caption = `Mole fractions of ${system.solvent}: filled for the liquid, open for the vapour. Lines join the calculated bubble points.`;
  return [
    plot(values, { width, xLabel: "x1 and y1", yLabel: `Pressure, ${unit}`, logY: log, caption }),
    residualPlot(residuals, {
      width,
      xLabel: "x1",
      caption: "Residuals: calculated / measured bubble pressure − 1.",
    }),
  ];
}

function residualPlot(series, options) {
  if (!series.some(({ points }) => points.some((point) => Number.isFinite(point.y)))) {
    return html(
      "div",
      {},
      html("p", { class: "notice" }, "There is no fit to draw. The table of models says why."),
    );
  }
  return plot(series, { ...options, yLabel: "Deviation, %", yIncludes: [-1, 1] });
}

/**
 * `models` are [name, text] options. Returns the element, and a function that draws a model.
 * `brief` leaves out the residuals and the controls of the axes.
 */
function charts(system, data, models, onModel, brief = false) {
  const isVle = system.kind === "vle";
  const isotherms = isothermsOf(isVle ? data.vle_points : data.points);
  const state = { model: null, unit: "MPa", log: !isVle };
  const plots = html("div", { class: brief ? "plots brief" : "plots" });
  const byConcentration = !brief && data.concentrations && html("div", { class: "plots" });
  let drawnAt = 0;

  function draw(change) {
    Object.assign(state, change);
    drawnAt = plots.clientWidth;
    if (!drawnAt) return;
    // Drawn at their size on the screen, so that the labels can be read on a phone.
    const width = Math.max(240, parseFloat(getComputedStyle(plots).gridTemplateColumns));
    const drawn = (isVle ? vlePlots : solubilityPlots)(system, data, isotherms, state, width);
    plots.replaceChildren(...drawn.slice(0, brief ? 1 : undefined));
    if (byConcentration) byConcentration.replaceChildren(...concentrationPlots(system, data, width));
  }

  new ResizeObserver(() => plots.clientWidth !== drawnAt && requestAnimationFrame(() => draw())).observe(
    plots,
  );
  const modelChooser = chooser(brief ? "Fit" : "Model", models, onModel);
  const log = html("input", {
    type: "checkbox",
    checked: state.log ? "" : null,
    change: () => draw({ log: log.checked }),
  });
  const units = Object.keys(PRESSURE_UNITS).map((unit) => [unit, unit]);
  const controls = html(
    "div",
    { class: "controls" },
    models.length > 0 && modelChooser,
    !brief && [
      chooser("Pressure in", units, (unit) => draw({ unit })),
      html("label", {}, log, "Log axis"),
    ],
  );
  // In a cosolvent system each series has an id of its own, which ends in its label.
  const labels = isotherms.map((isotherm) =>
    system.kind === "cosolvent_system"
      ? isotherm.id.slice(system.system_id.length + 1)
      : `${significant(isotherm.temperature, 5)} K`,
  );
  const againstConcentration = byConcentration && [
    html("h3", {}, "Against the cosolvent's concentration"),
    legend(data.concentrations.map((row) => row.state)),
    byConcentration,
  ];
  return {
    element: html("div", {}, controls, legend(labels), plots, againstConcentration),
    show(model) {
      modelChooser.querySelector("select").value = model;
      draw({ model });
    },
  };
}
