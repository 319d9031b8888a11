// What the models made of one system. Each kind of system gives {models, table, details}: the models as
// [name, text] options, a table of them all, and a function that describes one.

const vleModel = (row) => `${row.model}, ${row.objective}`;
const statusOf = (rows) => distinct(rows.map((row) => row.status)).join(", ");
const option = (row) => [row.model, row.status === "ok" ? row.model : `${row.model} (${row.status})`];
const temperatureColumn = numberColumn("T, K", "temperature_K", (value) =>
  value == null ? "all" : significant(value, 5),
);
const percentColumn = (title, value) => numberColumn(`${title}, %`, value, fixed);
const allRows = { pageSize: 200 };

/** An error, or in its place the reason why there is none. */
const errorColumn = (title, value, status) =>
  numberColumn(`${title}, %`, value, (error, row) =>
    !row[status] || row[status] === "ok"
      ? fixed(error)
      : html("small", {}, row[status] === row.status ? "–" : row[status]),
  );

function binaryResults(data, modelColumn) {
  const validation = groupBy(data.validation ?? [], "model");
  const fits = groupBy(data.fits ?? [], "model");
  const rows = [...fits].map(([model, isotherms]) => {
    const ok = isotherms.filter((row) => row.status === "ok");
    const points = sum(ok.map((row) => row.n_points));
    const validated = validation.get(model)?.[0] ?? {};
    return {
      ...validated,
      model,
      cv_status: validated.status,
      status: statusOf(isotherms),
      fitted: ok.length,
      total: isotherms.length,
      averr: mean(ok.map((row) => row.averr)),
      aard: points ? sum(ok.map((row) => row.aard * row.n_points)) / points : null,
    };
  });
  const leftOut = errorColumn("AARD on a left-out isotherm", "cv_aard", "cv_status");
  const columns = [
    modelColumn,
    textColumn("Status", "status"),
    leftOut,
    errorColumn("AARD extrapolating in P", "extrapolation_aard", "extrapolation_status"),
    percentColumn("Fitted AARD", "aard"),
    percentColumn("Mean AVERR", "averr"),
    numberColumn("Isotherms fitted", "fitted", (fitted, row) => `${fitted} of ${row.total}`),
    numberColumn("AICc", "aicc", fixed),
  ];
  const ranked = sorted(sorted(rows, columns[4], 1), leftOut, 1);
  return {
    models: ranked.map(option),
    table: dataTable("Models", columns, ranked, allRows),
    details: (model) => binaryDetails(data, model, fits.get(model)),
  };
}

function binaryDetails(data, model, fits) {
  const parameters = (data.parameters ?? []).filter((row) => row.model === model);
  const parameterColumns = [
    textColumn("Parameter", "name"),
    temperatureColumn,
    numberColumn("Value", "value", precise),
    numberColumn("Standard error", "std_error", (error) => significant(error, 2)),
    textColumn("Unit", "unit"),
    textColumn("Role", "role"),
  ];
  const isothermColumns = [
    temperatureColumn,
    numberColumn("Points", "n_points"),
    numberColumn("Parameters", "n_parameters"),
    textColumn("Status", "status"),
    percentColumn("AARD", "aard"),
    percentColumn("AVERR", "averr"),
    longColumn("Note", "note"),
  ];
  const temperatures = new Map(
    isothermsOf(data.points).map((isotherm) => [isotherm.id, isotherm.temperature]),
  );
  const isotherms = fits.map((row) => ({ ...row, temperature_K: temperatures.get(row.isotherm_id) }));
  const fitted = fits.some((row) => row.status === "ok");
  return [
    parameters.length > 0 && dataTable("Parameters", parameterColumns, parameters),
    !parameters.length &&
      fitted &&
      note("It has no parameters to copy. Choose another model for an equation, or use scfsol predict."),
    dataTable("Isotherms", isothermColumns, sorted(isotherms, temperatureColumn, 1)),
  ];
}

function mixtureResults(data, modelColumn) {
  const rows =
    data.mixed_solids ??
    (data.cosolvents ?? []).flatMap((row) => [
      { ...row, model: "cluster3-keff", k: row.k_eff, k_std_error: row.k_eff_std_error },
      { ...row, model: "cluster3-keff-law", status: row.law_status, aard: row.law_aard },
    ]);
  const columns = [
    modelColumn,
    textColumn("Status", "status"),
    percentColumn("AARD", "aard"),
    numberColumn("k", "k"),
    numberColumn("Its standard error", "k_std_error", (error) => significant(error, 2)),
    numberColumn("Binary's k", "binary_k"),
    numberColumn("k12", "k12"),
    textColumn("Binary from", "binary_from", (from, row) => [from, html("small", {}, row.binary_source)]),
    percentColumn("Binary's AARD", "binary_aard"),
    numberColumn("Beyond its temperatures, K", "extrapolated_K", fixed),
  ];
  return {
    models: rows.map(option),
    table: dataTable("Models", columns, rows, allRows),
    details: () => note("Its parameters are in the table below."),
  };
}

function vleResults(data, modelColumn) {
  const fits = groupBy(
    (data.vle_fits ?? []).map((row) => ({ ...row, name: vleModel(row) })),
    "name",
  );
  const rows = [...fits].map(([model, isotherms]) => {
    const average = (name) =>
      mean(isotherms.filter((row) => row.status === "ok" && row[name] != null).map((row) => row[name]));
    const objective = settings.objectives[isotherms[0].objective];
    return {
      model,
      objective,
      status: statusOf(isotherms),
      delta_p: average("delta_p"),
      delta_y: average("delta_y"),
    };
  });
  const errors = [
    textColumn("Status", "status"),
    numberColumn("ΔP, %", "delta_p", (error) => significant(error, 3)),
    numberColumn("Δy", "delta_y", (error) => significant(error, 2)),
  ];
  const isothermColumns = [
    temperatureColumn,
    numberColumn("k12", "k12", (k12, row) => [
      row.unphysical_k12 && [tag("warning", "unphysical"), " "],
      row.at_bound && [tag("warning", "a parameter is at its bound"), " "],
      row.spike && [tag("warning", "spike near the pure liquid"), " "],
      significant(k12),
    ]),
    numberColumn("τ12", "tau12"),
    numberColumn("τ21", "tau21"),
    ...errors,
    numberColumn("Unsolved points", "n_unsolved"),
  ];
  const ranked = sorted(rows, errors[1], 1);
  return {
    models: ranked.map(option),
    table: dataTable(
      "Models",
      [modelColumn, textColumn("Fitted to", "objective"), ...errors],
      ranked,
      allRows,
    ),
    details: (model) =>
      dataTable("Parameters", isothermColumns, sorted(fits.get(model), temperatureColumn, 1)),
  };
}

const RESULTS = {
  binary: binaryResults,
  cosolvent_system: binaryResults,
  cosolvent: mixtureResults,
  mixed_solids: mixtureResults,
  vle: vleResults,
};
